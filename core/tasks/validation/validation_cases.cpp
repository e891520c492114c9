#include "core/tasks/validation/validation_cases.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/simulation/simulation.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tables/cell_text.h"
#include "core/tables/table.h"
#include "core/tasks/audit/audit_files.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/real_trial/real_trial.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

const std::string validationFolder = ":/validation/";

Study validationStudy(const std::string& name) {
    return parseStudy(readText(validationFolder + name, limits::studyBytes).text, "");
}

std::vector<ResultRow> auditRows(const std::string& log, const ValidationOptions& options) {
    Study study = validationStudy("audit.json");
    std::get<FilePopulation>(study.population).file = validationFolder + log + ".csv";
    const Audit audit = auditStudy(study, {options.threads, options.cancellation, true});
    std::vector<ResultRow> rows = resultRowsOf(audit);
    if (!audit.evidence.findings.empty()) {
        const Finding& first = audit.evidence.findings.front();
        const std::string fault = fmt::to_string(fmt::join(without({first.fault.key, first.fault.factor}, {""}), " "));
        for (size_t start = first.earliestStart; start <= first.latestStart; ++start) {
            rows.push_back(
                {"observed", 0, audit.design.design.name, fault, "may_start_at", std::to_string(start), exactly(1)});
        }
    }
    return rows;
}

/// Each design's list is one number: its arms as binary digits, with 1 for the second arm.
std::vector<ResultRow> listRows() {
    constexpr std::uint64_t seed = 20260101;
    const Study study = validationStudy("lists.json");
    std::vector<ResultRow> rows;
    for (const Design& design : study.designs) {
        double digits = 0;
        const std::string csv = makeList(study, {.design = design.name, .seed = seed}).csv;
        for (const QString& line : QString::fromStdString(csv).split("\r\n").mid(1, study.scenarios.front().n)) {
            digits = 2 * digits + (line.section(',', 1, 1) == QString::fromStdString(study.arms[1]) ? 1 : 0);
        }
        rows.push_back({"", 0, design.name, "", "arms_as_binary_number", "", exactly(digits)});
    }
    return rows;
}

std::vector<ResultRow> rowsOfCase(const ValidationCase& tested, const ValidationOptions& options) {
    if (tested.command == "audit") {
        return auditRows(tested.name, options);
    }
    if (tested.command == "list") {
        return listRows();
    }
    const Study study = loadExample(tested.name);
    if (tested.command == "analyze") {
        return analyzeRealTrial(study, {options.threads, options.cancellation}).rows();
    }
    const Results results = simulate(makePlan(study), {options.threads, options.cancellation});
    options.cancellation.throwIfRequested();
    if (options.onSimulated) {
        options.onSimulated(tested.name, results);
    }
    return resultRows(results);
}

} // namespace

size_t CaseOutcome::disagreements() const {
    return values.size() - static_cast<size_t>(std::ranges::count_if(values, &CheckedValue::agrees));
}

std::vector<ValidationCase> validationCases() {
    const Table table = readTable(validationFolder + "cases.csv");
    std::vector<ValidationCase> cases;
    for (size_t row = 0; row < table.rows(); ++row) {
        const std::string& name = table.column("case", "").cell(row);
        cases.push_back({name, table.column("command", "").cell(row), table.column("source", "").cell(row),
                         contains(exampleNames(), name) ? referenceTableOf(name)
                                                        : fmt::format("{}{}-expected.csv", validationFolder, name)});
    }
    return cases;
}

std::vector<CheckedValue> checkAgainst(const std::string& table, const std::vector<ResultRow>& rows) {
    std::map<Names, double> found;
    for (const ResultRow& row : rows) {
        found[{row.scenario, row.design, row.analysis, row.measure, row.over}] = row.value.value;
    }
    const Table expected = readTable(table);
    std::vector<CheckedValue> values;
    for (size_t row = 0; row < expected.rows(); ++row) {
        const auto cell = [&](const char* column) { return expected.column(column, "").cell(row); };
        const Names key{cell("scenario"), cell("design"), cell("analysis"), cell("measure"), cell("over")};
        values.push_back(
            {fmt::to_string(fmt::join(without(key, {""}), ", ")), parseNumber(cell("reference")).value_or(notANumber),
             parseNumber(cell("tolerance")).value_or(notANumber), found.contains(key) ? found.at(key) : notANumber});
    }
    return values;
}

std::vector<CaseOutcome> runValidation(const std::vector<ValidationCase>& cases, const ValidationOptions& options) {
    std::vector<CaseOutcome> outcomes;
    for (const ValidationCase& tested : cases) {
        options.cancellation.throwIfRequested();
        CaseOutcome& outcome = outcomes.emplace_back(tested);
        try {
            outcome.values = checkAgainst(tested.table, rowsOfCase(tested, options));
        } catch (const Cancelled&) {
            throw;
        } catch (const std::exception& error) {
            outcome.error = error.what();
        }
        if (options.onProgress) {
            options.onProgress(static_cast<double>(outcomes.size()) / static_cast<double>(cases.size()));
        }
    }
    return outcomes;
}

std::string summaryOf(const std::vector<CaseOutcome>& outcomes) {
    Names failed;
    size_t values = 0;
    for (const CaseOutcome& outcome : outcomes) {
        values += outcome.values.size();
        if (!outcome.passes()) {
            failed.push_back(outcome.tested.name);
        }
    }
    if (failed.empty() && values > 0) {
        return fmt::format("Passed. All {} values of the {} cases agree with the expected ones.", values,
                           outcomes.size());
    }
    return fmt::format("Failed, in {} of the {} cases: {}. Do not rely on this installation.", failed.size(),
                       outcomes.size(), fmt::join(failed, ", "));
}

std::string validationCsv(const std::vector<CaseOutcome>& outcomes) {
    std::vector<Cells> records{{"case", "value", "expected", "tolerance", "found", "outcome"}};
    for (const CaseOutcome& outcome : outcomes) {
        if (!outcome.error.empty()) {
            records.push_back({outcome.tested.name, outcome.error, notANumber, notANumber, notANumber, "fail"});
        }
        for (const CheckedValue& value : outcome.values) {
            records.push_back({outcome.tested.name, value.place, value.expected, value.tolerance, value.found,
                               value.agrees() ? "pass" : "fail"});
        }
    }
    return csvText(records);
}

} // namespace evenhand
