#pragma once

#include "core/advice/advice.h"
#include "core/simulation/plan.h"

namespace evenhand {

/// On those of the designs that have too few allocations for a re-randomization test to reject.
Advice adviceOnFewAllocations(const Plan& plan, size_t scenario, const Indices& designs);

} // namespace evenhand
