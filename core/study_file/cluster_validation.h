#pragma once

#include "core/base/checker.h"
#include "core/study/study.h"

namespace evenhand {

/// These need a study with clusters. The second adds what only a simulation needs.
void checkClusters(Checker& check, const Study& study);
void checkSimulatedClusters(Checker& check, const Study& study);

void checkMeanLimits(Checker& check, const Design& design, const std::string& place);

} // namespace evenhand
