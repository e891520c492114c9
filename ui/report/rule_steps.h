#pragma once

#include "core/simulation/plan.h"

#include <QStringList>

namespace evenhand {

/// The design's rule as steps, exactly enough to program. The plan must have one design and one scenario.
QStringList stepsOfRule(const Plan& plan);

/// As a simple fraction if it is one, and otherwise with enough digits to program.
QString chanceInDigits(double chance);

/// Whom a term of minimization's score counts, as in "who have the new participant's level of stage".
QString whoIsCounted(const Plan& plan, const FactorSet& factors);

/// "virtual arm", or "arm" for a design that has none.
QString scoredArmNoun(const Plan& plan);

} // namespace evenhand
