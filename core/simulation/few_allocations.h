#pragma once

#include "core/simulation/plan.h"

namespace evenhand {

struct FewAllocations {
    double count = 0;
    double leastP = 0;
};

/// Set if the design has so few allocations that no re-randomization test can reach the first analysis's level.
/// It looks only at clusters, and at units that are allocated at once.
std::optional<FewAllocations> tooFewAllocationsOf(const Plan& plan, CellAddress cell);

} // namespace evenhand
