#pragma once

#include "core/editing/consequences.h"

namespace evenhand {

// The steps by which an outcome follows new patients.

/// With no outcome the levels' effects mean nothing, and are kept as hazard ratios.
void rescaleLevelEffects(ModelPopulation& model, const std::optional<Outcome>& from, const std::optional<Outcome>& to);

/// Returns the outcome for a study that changes from a data file to the example's model.
/// The settings that came from the file now come from the example, or else from the defaults.
Outcome outcomeForModel(const Study& study, const Study& example);

/// Carries the scenarios and analyses over to the study's new outcome. Effects keep their size.
/// The caller says where the scenarios and analyses have ended up.
Consequences adoptOutcome(Study& study, std::optional<Outcome> outcome);

/// What new patients have done to the outcome.
Consequences movedOutcome(const Study& before, const Study& after);

} // namespace evenhand
