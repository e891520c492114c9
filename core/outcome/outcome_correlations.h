#pragma once

#include "core/population/patients.h"
#include "core/study/study.h"

#include <functional>

namespace evenhand {

/// Returns the study's model, with each covariate's correlation with the outcome replaced by the effect that gives it.
/// `drawSample` gives many of the model's patients. It is called only if other variables bear on the answer.
/// Throws an InputError if no effects give the correlations.
ModelPopulation withEffectsOfCorrelations(const Study& study, const std::function<Patients()>& drawSample);

} // namespace evenhand
