#pragma once

#include "core/population/patients.h"

#include <span>

namespace evenhand {

/// max(n_k / r_k) − min(n_k / r_k) over the arms, which is the difference in patients at 1:1.
double imbalanceOf(std::span<const int> counts, const Ratio& ratio);

/// The largest final imbalance among the strata.
double largestImbalance(const Arms& arms, const Strata& strata, const Ratio& ratio);

} // namespace evenhand
