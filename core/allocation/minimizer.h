#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

/// What the minimization methods have in common: each arm gets a score from the earlier patients who resemble the
/// newcomer, and the arms near the lowest score are favoured.
struct MinimizationRules {
    /// One way of resembling the newcomer: sharing their stratum of these factors.
    struct Term {
        FactorSet factors;
        double weight;
    };

    /// An unequal ratio runs as equal virtual arms, which keeps every patient's unconditional chance at the ratio.
    Arms virtualArms;
    std::vector<Term> terms;
    bool byRange = false;
    double threshold = 0;   ///< How far above the lowest score an arm is still favoured.
    double otherChance = 0; ///< Of each arm that is not favoured. The favoured ones share the rest.

    /// The threshold with a little to spare, so that weights such as 0.1 + 0.2 and 0.3 tie.
    double reach() const;

    double favouredChance(size_t favoured) const {
        return (1 - static_cast<double>(virtualArms.size() - favoured) * otherChance) / static_cast<double>(favoured);
    }
};

Allocator minimizerOf(MinimizationRules rules);

} // namespace evenhand
