#pragma once

#include "core/inference/test.h"
#include "core/outcome/outcome_kind.h"

namespace evenhand {

/// The likelihood-ratio test of a term for the recruiter's guess, in a model that has the arms and a drift.
struct SelectionBiasTest {
    double chiSquared = notANumber; ///< Not a number if the arms determine the guesses, as in blocks of 2 they may.
    double pValue = notANumber;
    double size = notANumber; ///< How much better a patient is when the guess is experimental: the estimate of η.
};

SelectionBiasTest testSelectionBias(const OutcomeKind& kind, const Outcomes& outcomes, const Allocation& allocation,
                                    size_t armCount, const Cancellation& cancellation);

/// How much better than their arm's average the patients have done, summed in order of entry.
struct CumulativeSum {
    Numbers sums;
    /// With no drift the sums stay within ± this in about 95% of trials, by the law of the Brownian bridge.
    double band = 0;
};

CumulativeSum cumulativeSumOf(const OutcomeKind& kind, const Outcomes& outcomes, const Arms& arms, size_t armCount,
                              const Cancellation& cancellation);

} // namespace evenhand
