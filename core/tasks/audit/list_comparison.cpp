#include "core/tasks/audit/list_comparison.h"

#include "core/allocation/traits.h"
#include "core/base/files.h"
#include "core/tables/cell_text.h"
#include "core/tasks/audit/log_matching.h"
#include "core/tasks/lists/list_codes.h"
#include "core/tasks/lists/list_columns.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/lists/seed_file.h"

#include <fmt/format.h>

#include <deque>

namespace evenhand {
namespace {

constexpr const char* placeOfList = "real_trial.list";

const Column& listColumn(const Table& list, const std::string& subject, const Study& study) {
    const Column* column = columnOfVariable(list, subject, study, {});
    if (!column) {
        throw InputError(placeOfList, fmt::format("The list has no column for {}. It has {}. Name the list that was "
                                                  "made for this design, and keep its seed file beside it.",
                                                  inQuotes(subject), quotedList(namesOf(list.columns))));
    }
    return *column;
}

std::vector<std::optional<size_t>> meaningsIn(const Column& column, const Vocabulary& vocabulary, bool hasCodes) {
    std::vector<std::optional<size_t>> meanings;
    for (const std::string& cell : column.distinct) {
        // In a table of codes, a code wins over a name that looks the same.
        const auto coded =
            std::ranges::find(vocabulary.codes, cell, &std::pair<const std::string, std::string>::second);
        meanings.push_back(vocabulary.meaningOf(hasCodes && coded != vocabulary.codes.end() ? coded->first : cell));
    }
    return meanings;
}

} // namespace

ListComparison compareWithList(const AllocationLog& log, const Study& study, const Design& design) {
    if (const std::optional<std::string> reason = whyNoList(design)) {
        throw InputError(placeOfList, *reason);
    }
    const std::string& path = study.realTrial.issuedList;
    const Table list = readTable(path);
    if (contains(namesOf(list.columns), dummyColumn)) {
        throw InputError(placeOfList, "This is a dummy list. Name the list that was issued for the trial.");
    }
    Study issued = study;
    if (isFile(seedFilePathFor(path))) { // It has every heading and code, also those that the study leaves open.
        issued.list = readListLayout(path);
    }
    const bool hasCodes = contains(namesOf(list.columns), redcapGroupField);
    const FactorSet factors = log.schema.variablesNamed(factorsInEffect(design)).factors;
    std::vector<std::vector<std::optional<size_t>>> stratumOfRow(list.rows());
    for (const size_t factor : factors) {
        const Column& column = listColumn(list, log.schema.factors[factor].name, issued);
        const auto levels = meaningsIn(column, vocabularyOf(log.schema.factors[factor], issued, {}), hasCodes);
        for (size_t row = 0; row < list.rows(); ++row) {
            stratumOfRow[row].push_back(levels[column.codes[row]]);
        }
    }
    std::map<std::vector<std::optional<size_t>>, std::deque<size_t>> unused;
    for (size_t row = 0; row < list.rows(); ++row) {
        unused[stratumOfRow[row]].push_back(row);
    }
    const Column& armColumn = listColumn(list, hasCodes ? redcapGroupField : "arm", issued);
    const auto arms = meaningsIn(armColumn, vocabularyOfArms(issued, {}), hasCodes);

    ListComparison comparison{fileNameOf(path)};
    for (std::uint32_t patient = 0; patient < log.arms.size(); ++patient) {
        std::vector<std::optional<size_t>> stratum;
        for (const size_t factor : factors) {
            stratum.emplace_back(log.patients.factors[factor].levels[patient]);
        }
        std::optional<Arm>& listed = comparison.arms.emplace_back();
        comparison.lines.push_back(0);
        if (std::deque<size_t>& rows = unused[stratum]; !rows.empty()) {
            const std::optional<size_t> arm = arms[armColumn.codes[rows.front()]];
            if (!arm) {
                throw InputError(
                    list.placeOfCell(rows.front(), armColumn),
                    fmt::format("This value is not one of the arms, which are {}.", quotedList(armNames(study))));
            }
            listed = static_cast<Arm>(*arm);
            comparison.lines.back() = list.lines[rows.front()];
            rows.pop_front();
        }
        if (listed != log.arms[patient]) {
            comparison.differences.push_back(patient);
        }
    }
    return comparison;
}

} // namespace evenhand
