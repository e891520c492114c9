#pragma once

#include "core/base/cancellation.h"
#include "core/outcome/survival_model.h"
#include "core/population/cohort.h"

namespace evenhand {

class OutcomeKind;

/// The outcome's model of a cohort on its treatment, all its factors and its strata. A Cox model has Efron's ties.
/// Effects are on the outcome's own scale: ratios or differences.
struct CohortFit {
    Numbers armEffects;
    std::vector<Numbers> levelEffects;
    std::vector<CovariateEffect> covariateEffects;
    Numbers controlPredictors; ///< Per row, with the real effect taken out. Not for survival.
    double residualSd = 0;
    Numbers cutpoints;
    double dispersion = 0;
    Names notes;
};

/// A factor as a model takes it.
struct ReferencedFactor {
    /// The first level that has an event or, for a binary outcome, both responses.
    /// Against any level without that, the effects would be infinite.
    size_t reference = 0;
    FactorColumn column; ///< With the reference moved to the front.
};

ReferencedFactor withReferenceFirst(FactorColumn factor, const Outcomes& outcomes, const OutcomeKind& kind);

/// Throws an InputError if the real trial's effect has no finite estimate.
CohortFit fitCohort(const Cohort& cohort, const OutcomeKind& kind, const Names& factorNames,
                    const Cancellation& cancellation);

/// The fit's own notes, and one on the real trial's effect.
Names notesOnSimulatingFrom(const CohortFit& fit, const OutcomeKind& kind);

/// Breslow's baseline hazard at control, joined by straight lines so that draws do not tie, and the reverse
/// Kaplan-Meier curve for censoring. Nobody is followed beyond the cohort's longest time.
SurvivalModel fittedSurvivalModel(const Cohort& cohort, const CohortFit& fit);

/// The recorded outcomes with the real trial's effect cancelled: each time multiplied by its arm's hazard ratio.
Outcomes outcomesUnderControl(const Cohort& cohort, const Numbers& armHazardRatios);

} // namespace evenhand
