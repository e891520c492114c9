#pragma once

#include "core/simulation/plan.h"

namespace evenhand {

/// The advice on a study, including what depends on its patients and on the length of its run. Warnings come first.
std::vector<Advice> adviceOn(const Plan& plan);

} // namespace evenhand
