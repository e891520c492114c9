#pragma once

#include "core/editing/consequences.h"
#include "core/outcome/outcome_kind.h"

/// Gives factors an effect on the outcome, for a user who knows only roughly how strong they are.
namespace evenhand {

enum class Strength { None, Moderate, Strong };

/// The effect of a factor's last level against its first: a hazard or odds ratio, or a difference in SDs.
double effectOfStrength(Strength strength, const OutcomeKind& outcome);

/// "HR 1.5" or "0.4 SD"
std::string strengthText(Strength strength, const OutcomeKind& outcome);

/// Makes the levels' effects rise evenly on the scale of an estimate.
void setStrength(ModelFactor& factor, Strength strength, const Outcome& outcome);

/// Whether the study has synthetic factors that could bear on its outcome, and none of them does.
bool hasOnlyIdleFactors(const Study& study);

/// Gives each of those factors a moderate effect.
Consequences assumePrognosticFactors(Study& study);

} // namespace evenhand
