#pragma once

#include "core/simulation/plan.h"
#include <QStringList>

namespace evenhand {

/// The design's rule with its own settings, and nothing about settings that it does not use. It holds at each of the
/// scenarios' ratios.
QString ruleInWords(const Design& design, std::span<const ScenarioPlan> scenarios);

/// Minimization's p in both the ways in which a random element is stated. It starts with a space, or is empty.
QString randomElementInWords(const Design& design, std::span<const ScenarioPlan> scenarios);

/// The strata or the variables that the design balances, as a sentence. Empty if there are none.
QString balancingInWords(const Design& design);

/// "restricted randomization stratified by stage". It gives no setting, and does not say whether there are blocks.
QString typeOfRandomization(const Design& design, const QStringList& factors);

/// Each factor with its levels, or with their number if they are many or are centres.
QStringList factorsWithLevels(const Plan& plan, const Names& factors);

} // namespace evenhand
