#pragma once

#include "core/engine/cancellation.h"
#include "core/outcome/survival_model.h"
#include "core/population/cohort.h"

namespace evenhand {

/// A Cox model (Efron ties) of a cohort on its treatment and all its factors, stratified by its strata.
struct CohortFit {
    Numbers armHazardRatios;
    std::vector<Numbers> levelHazardRatios;
    Names notes;
};

/// Throws an InputError if the real trial's effect has no finite estimate.
CohortFit fitCohort(const Cohort& cohort, const Names& factorNames, const Cancellation& cancellation);

/// Breslow's baseline hazard at control, joined by straight lines so that draws do not tie, and the reverse
/// Kaplan-Meier curve for censoring. Nobody is followed beyond the cohort's longest time.
SurvivalModel fittedSurvivalModel(const Cohort& cohort, const CohortFit& fit);

/// The recorded outcomes with the real trial's effect cancelled: each time multiplied by its arm's hazard ratio.
Outcomes outcomesUnderControl(const Cohort& cohort, const Numbers& armHazardRatios);

} // namespace evenhand
