#pragma once

#include "core/simulation/plan.h"

namespace evenhand {

/// Sets the scenarios, and adds to the study the null scenarios that it asks for.
void planScenarios(Plan& plan, const Cancellation& cancellation, size_t threads);
/// The same, but with no targets, and no scenarios at a margin.
void outlineScenarios(Outline& outline);

} // namespace evenhand
