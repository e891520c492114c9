#pragma once

#include "core/study/study.h"

namespace evenhand {

/// Unrestricted, stratified, matched and constrained randomization, as far as the clusters' variables and the ratio
/// allow them.
void addClusterDesigns(Study& study);

/// The test of the clusters' means, adjusted for their variables. If they have any, the unadjusted test follows it.
std::vector<Analysis> clusterAnalysesOf(const Study& study, double alpha, int sides);

} // namespace evenhand
