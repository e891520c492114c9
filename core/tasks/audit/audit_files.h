#pragma once

#include "core/tasks/audit/audit.h"
#include "core/tasks/result_files/results_file.h"

namespace evenhand {

/// In the form of results.csv.
std::vector<ResultRow> resultRowsOf(const Audit& audit);

/// results.csv, findings.csv and assignments.csv, by name.
std::map<std::string, std::string> csvFilesOf(const Audit& audit);

} // namespace evenhand
