#pragma once

#include "core/study/analysis.h"

namespace evenhand {

/// The efficacy bounds of Lan and DeMets (1983), as z values: one for each interim analysis, and then the final one.
/// They ignore the futility bounds. A two-sided test has their negatives too. A bound is infinite if it spends no
/// alpha.
Numbers efficacyBounds(const Stopping& stopping, double alpha, int sides);

/// The planned information that gives this power, divided by what a trial with one analysis needs. It allows for the
/// futility bounds.
double inflationFactor(const Stopping& stopping, double alpha, int sides, double power);

} // namespace evenhand
