#pragma once

#include "core/population/outcomes.h"
#include "core/population/patients.h"

#include <functional>

namespace evenhand {

/// Gives the outcomes that a trial's patients would have in the given arms. All designs of a scenario share these
/// potential outcomes, so their results are paired. `effects` has one entry per arm. `shifts` has the improvement of
/// each patient's prognosis, or is empty.
using LatentOutcomes = std::function<Outcomes(const Arms& arms, const Numbers& effects, const Numbers& shifts)>;

/// Draws a trial's latent outcomes. Duplicate patients get the same. Safe to call from many threads.
using OutcomeModel = std::function<LatentOutcomes(const Patients& patients, std::uint64_t seed, std::uint64_t trial)>;

/// Each patient's expected measurement, log odds of a response or of a better category, or log event rate.
using Predictors = std::function<Numbers(const Patients& patients)>;

} // namespace evenhand
