#pragma once

#include "core/engine/cancellation.h"
#include "core/inference/covariates.h"
#include "core/inference/risk_sets.h"

namespace evenhand {

/// Maximizes the stratified partial likelihood (Cox 1972) by Newton's method with step halving.
/// Gives one log hazard ratio per term. A term may be unbounded while the others are finite and valid.
std::vector<Coefficient> fitCox(const RiskSets& riskSets, const Covariates& covariates, Ties ties,
                                const Cancellation& cancellation);

} // namespace evenhand
