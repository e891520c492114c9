#pragma once

#include "core/advice/advice.h"
#include "core/simulation/plan.h"

namespace evenhand {

/// The advice that needs a sample of the simulated outcomes. It includes the points that have no findings.
std::vector<Advice> adviceOnOutcomes(const Plan& plan);

/// The share of a scenario's patients who are expected to have had the event at the final analysis.
double eventShareAtAnalysis(const Plan& plan, size_t scenario);

} // namespace evenhand
