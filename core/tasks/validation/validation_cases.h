#pragma once

#include "core/base/cancellation.h"
#include "core/tasks/result_files/results_file.h"

#include <functional>

namespace evenhand {

struct CheckedValue {
    std::string place; ///< Its scenario, design, analysis, measure and factors, as far as it has them.
    double expected = 0;
    double tolerance = 0;
    double found = 0; ///< Not a number if the program gave none.

    bool agrees() const { return std::abs(found - expected) <= tolerance; }
};

/// A built-in study whose results are known from elsewhere.
struct ValidationCase {
    std::string name;
    std::string command; ///< run, analyze, audit or list.
    std::string source;
    std::string table; ///< The path of the expected values.
};

struct CaseOutcome {
    ValidationCase tested;
    std::vector<CheckedValue> values;
    std::string error; ///< Why the case could not run, if it could not.

    size_t disagreements() const;
    bool passes() const { return error.empty() && !values.empty() && disagreements() == 0; }
};

std::vector<ValidationCase> validationCases();

/// Looks up each value of a table of expected values among the rows.
std::vector<CheckedValue> checkAgainst(const std::string& table, const std::vector<ResultRow>& rows);

struct ValidationOptions {
    size_t threads = 0;
    Cancellation cancellation;
    std::function<void(double share)> onProgress;
    std::function<void(const std::string& example, const Results&)> onSimulated;
};

/// A case that throws an error fails, and the others still run. Throws Cancelled.
std::vector<CaseOutcome> runValidation(const std::vector<ValidationCase>& cases, const ValidationOptions& options = {});

/// "All 22 cases pass, with 2900 values.", or the cases that fail.
std::string summaryOf(const std::vector<CaseOutcome>& outcomes);

std::string validationCsv(const std::vector<CaseOutcome>& outcomes);

} // namespace evenhand
