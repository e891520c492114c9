#pragma once

#include "core/regression/models.h"
#include "core/study/analysis.h"

namespace evenhand {

/// The Cox model whose only term is the arm. It gives what `fitCox` gives, many times faster: each event's risk set
/// comes down to two counts, and whether the estimate is finite can be read from them.
Coefficient fitTwoArmCox(const RiskSets& riskSets, const Arms& arms, Ties ties);

} // namespace evenhand
