#pragma once

#include "core/simulation/plan.h"

/// A study states its effect and its SD given the factors. These functions find the values over all patients, or given
/// only the factors that an analysis uses. All are for the plan's first scenario, with no bias or trend.
namespace evenhand {

/// Each arm's response rate for a binary outcome.
Numbers overallResponseRates(const Plan& plan, const Cancellation& cancellation);

/// Each arm's share of the planned patients who have the event by the analysis.
Numbers overallEventShares(const Plan& plan, const Cancellation& cancellation);

/// The SD of a normal outcome that remains after the analysis's strata and covariates.
double sdSeenBy(const Plan& plan, const AnalysisSetup& analysis, const Cancellation& cancellation);

/// The log hazard ratio that a Cox model with the analysis's strata and covariates gives in a very large trial. Not a
/// number if that trial has too few events.
double logRatioSeenBy(const Plan& plan, const AnalysisSetup& analysis, const Cancellation& cancellation);

/// Per arm, the share of all patients in each category.
std::vector<Numbers> overallCategoryShares(const Plan& plan, const Cancellation& cancellation);

/// Those of a million patients under control.
Numbers sampleOfPredictors(const Plan& plan, const Cancellation& cancellation);

} // namespace evenhand
