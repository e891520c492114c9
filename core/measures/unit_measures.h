#pragma once

#include "core/measures/catalogue.h"
#include "core/population/patients.h"

namespace evenhand {

/// The measures of a study whose units are few or are known in advance.
std::vector<Measure> measuresOfUnits();

/// The largest difference between two arms' means, divided by the SD of all the values.
double standardizedGap(const Numbers& values, const Arms& arms, size_t armCount);

/// 1 for each unit at that level, and otherwise 0.
Numbers indicatorOf(const FactorColumn& factor, size_t level);

} // namespace evenhand
