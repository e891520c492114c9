#pragma once

#include "core/editing/consequences.h"

namespace evenhand {

struct NestedSeries {
    Names factors; ///< The sets are the first one, the first two, and so on.
    Names methods;
    bool stratifiedTests = true;
    std::optional<int> rerandomizations; ///< If set, each test of the series is also added as a re-randomization test.
};

/// Replaces the designs by simple randomization and each method on each set, with the parameters that the study
/// already gives that method. Balance is reported on the sets. Analyses that give an estimate are kept.
Consequences compareFactorSets(Study& study, const NestedSeries& series);

} // namespace evenhand
