#pragma once

#include "core/study/study.h"

namespace evenhand {

/// Returns one effect per arm. The first is the control's, which is the value for no effect.
Numbers effectsOf(const Study& study, const Scenario& scenario);

bool hasNoEffect(const Study& study, const Scenario& scenario);

bool hasNoEffectAnywhere(const Study& study);

/// Whether time scaling gives the treated patients a hazard ratio other than the stated one.
bool scalingMissesHazardRatio(const Study& study);

/// Returns the scenario with this name. An empty name selects the middle one of those that have an effect or, in a
/// study with a margin, of those that have none. Failing that, it is the middle one of all. Throws an InputError at
/// `place` if there is no such scenario.
const Scenario& scenarioNamed(const Study& study, const std::string& name, const std::string& place);

} // namespace evenhand
