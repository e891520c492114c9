#pragma once

#include "core/simulation/plan.h"

#include <QString>

namespace evenhand {

// What documents say of a cluster trial. Each needs a plan that has clusters.

/// Where the simulated clusters come from.
QString clusterSourceInWords(const Plan& plan);

/// The clusters' sizes, the ICC with its design effect, and the prognostic variables. Needs an outcome.
QString clusterAssumptionsInWords(const Plan& plan);

/// How a cluster's outcomes are drawn. Needs an outcome.
QString clusterModelInWords(const Plan& plan);

} // namespace evenhand
