#pragma once

#include "core/simulation/results.h"

namespace evenhand {

/// A difference in power or in right guesses that is large enough to act on.
inline constexpr double importantShare = 0.02;

enum class Finding {
    Undecided, ///< The trials are too few to say.
    Same,      ///< Every difference is surely too small to act on.
    Slight,    ///< No difference that was seen is large enough to act on.
    Differs,
};

/// How the designs compare on one measure.
struct Standing {
    Finding finding = Finding::Undecided;
    size_t leader = 0;
    size_t last = 0;
    Indices best; ///< The designs that are not both clearly and importantly behind the leader.
};

/// What a comparison of designs may claim. Each claim of a difference has a 1% chance of being false, after
/// Bonferroni's correction for the pairs of designs.
struct Verdict {
    Indices inflated; ///< The designs whose type I error is clearly above alpha, and by at least a fifth.
    /// The designs are ranked among those that keep the type I error. There is none without an effect to find.
    std::optional<Standing> power;
    Standing balance;  ///< Among the designs that are best on power.
    Standing guessing; ///< Among those that are also best on balance.
    /// Of the designs that are best on all three, the first that can be listed in advance, or else the first.
    size_t choice = 0;
};

/// The imbalances that a verdict can judge: in the factors, overall, and in each set of factors.
std::vector<MeasureRef> imbalancesToJudge(const Outline& outline);
/// The one of them that it judges unless the user chooses another.
MeasureRef usualImbalance(const Outline& outline);

/// `test` is a share of rejections. It is absent if the study has no analysis.
Verdict verdictOf(const Results& results, size_t scenario, const std::optional<MeasureRef>& test,
                  const MeasureRef& imbalance);

} // namespace evenhand
