#pragma once

#include <limits>

namespace evenhand {

inline constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();

double normalCdf(double z);

/// Infinite at 0 and 1.
double normalQuantile(double probability);

} // namespace evenhand
