#pragma once

#include "core/outcome/covariate_effects.h"
#include "core/outcome/hazard_curve.h"
#include "core/outcome/outcome_model.h"

namespace evenhand {

class PersonStream;
struct AnalysisLook;

/// Proportional hazards in the factors, with independent censoring.
struct SurvivalModel {
    std::vector<Numbers> levelHazardRatios; ///< Per factor and level.
    std::vector<HazardCurve> baselines;     ///< Under control, per stratum.
    Indices stratumOfRow;                   ///< Empty if there is one baseline.
    std::vector<CovariateEffect> covariateEffects;
    std::function<double(PersonStream&)> drawCensoringTime; ///< Empty if nobody is censored.
};

SurvivalModel statedSurvivalModel(const ModelPopulation& population, const SurvivalOutcome& outcome);

OutcomeModel drawnOutcomes(SurvivalModel model, EffectModel effectModel);

/// Reuses each row's outcome under control, and divides the time by the arm's effect.
OutcomeModel recordedOutcomes(Outcomes underControl);

/// Censors everyone at the look, and sets the trial's duration. A target that is never reached censors nobody.
/// If the look comes before accrual ends, only the first patients have entered, and only they are returned.
Outcomes censoredAt(const AnalysisLook& look, Outcomes outcomes, const Patients& patients);

} // namespace evenhand
