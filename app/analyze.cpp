#include "app/commands.h"
#include "core/engine/real_trial.h"
#include "core/io/files.h"

#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

void printSummary(const std::vector<ResultRow>& rows) {
    for (const ResultRow& row : rows) {
        const Value& value = row.value;
        if (row.measure == "statistic") {
            fmt::print("{}{}: z = {:.3f}", row.analysis, row.design.empty() ? "" : " under " + row.design, value.value);
        } else if (row.measure == "p_value") {
            fmt::print(", p = {:.3g}{}", value.value,
                       value.mcSe > 0 ? fmt::format(" (Monte Carlo SE {:.1g})", value.mcSe) : "");
        } else if (row.measure == "estimate" && std::isfinite(value.value)) {
            fmt::print(", hazard ratio {:.3f}", std::exp(value.value));
        } else if ((row.measure == "lower" || row.measure == "upper") && std::isfinite(value.value)) {
            fmt::print(fmt::runtime(row.measure == "lower" ? " ({:.3f}" : " to {:.3f})"), std::exp(value.value));
        } else if (row.measure == "events") {
            fmt::print("\n");
        }
    }
}

} // namespace

void analyzeCommand(const StudyArguments& arguments, const std::string& out) {
    const Study study = arguments.load();
    const std::string path = out + "/results.csv";
    protectInputs(path, arguments, study);
    const RealTrialReport report = analyzeRealTrial(study);
    for (const std::string& note : report.notes) {
        fmt::print(stderr, "Note: {}\n", note);
    }
    makeFolder(out);
    writeFile(path, resultsCsv(report.rows));
    printSummary(report.rows);
    fmt::print("Wrote {}\n", path);
}

} // namespace evenhand
