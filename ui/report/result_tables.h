#pragma once

#include "core/simulation/results.h"
#include "ui/report/document.h"

namespace evenhand {

/// Adds a few tables, each with a row for every scenario and design: on the designs, on each analysis, and on stopping.
/// Returns an explanation of each measure that they hold.
QStringList addResultTables(Document& document, const Results& results);

} // namespace evenhand
