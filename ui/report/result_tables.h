#pragma once

#include "core/simulation/results.h"
#include "ui/report/document.h"

namespace evenhand {

/// Adds a few tables, each with a row for every scenario and design: on the designs, on each analysis, and on stopping.
/// Returns the measures that they hold.
std::vector<const Measure*> addResultTables(Document& document, const Results& results);

} // namespace evenhand
