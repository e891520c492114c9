#pragma once

#include "core/allocation/procedure.h"
#include "core/study/design.h"

namespace evenhand {

/// The rules that all minimization methods share. Each arm gets a score from the earlier patients who share the new
/// patient's factor levels. The arms with a score near the lowest are favoured.
struct MinimizationRules {
    /// One term of the score. It counts the earlier patients who have the new patient's levels of all these factors.
    struct Term {
        FactorSet factors;
        double weight;
    };

    /// An unequal ratio is split into equal virtual arms.
    /// This keeps each patient's unconditional probabilities equal to the ratio.
    Arms virtualArms;
    std::vector<Term> terms;
    bool byRange = false;
    double threshold = 0;   ///< How far above the lowest score an arm is still favoured.
    double otherChance = 0; ///< The probability of each arm that is not favoured. The favoured arms share the rest.

    /// For scaled counts, the ratio by which the arms' counts are divided. Each arm is then its only virtual arm.
    Ratio divisors;
    /// This many patients at the start of each stratum of `within` get simple randomization.
    size_t burnIn = 0;
    FactorSet within;

    bool hasVirtualArms() const { return virtualArms.size() > virtualArms.back() + 1U; }
    /// Whether every patient is allocated by the counts as they are.
    bool isPlain() const { return divisors.empty() && burnIn == 0; }

    /// Returns the threshold plus a tolerance for rounding, so that scores such as 0.1 + 0.2 and 0.3 tie.
    double reach() const;

    double favouredChance(size_t favoured) const {
        return (1 - static_cast<double>(virtualArms.size() - favoured) * otherChance) / static_cast<double>(favoured);
    }
};

Allocator minimizerOf(MinimizationRules rules);

/// Whether a design with these parameters divides the counts by the ratio. At an equal ratio, none does.
bool scalesCounts(const Parameters& parameters, const Ratio& ratio);
/// The number of arms that get a score: the virtual arms, unless the counts are scaled.
int scoredArmsOf(const Parameters& parameters, const Ratio& ratio);

} // namespace evenhand
