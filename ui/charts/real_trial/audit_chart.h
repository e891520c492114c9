#pragma once

#include "core/tasks/audit/audit_words.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// The conclusion, with the evidence over time and each factor's imbalance. It names no arm. Blinded readers do not
/// get the evidence, whose steps could be traced back to single assignments.
Chart auditChart(const Audit& audit, Readers readers = Readers::Unblinded);

} // namespace evenhand
