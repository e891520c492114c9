#include "core/cohort/row_selection.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/cohort/column_roles.h"
#include "core/tables/cell_text.h"

#include <QSet>
#include <QString>
#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

class RowSelector {
public:
    RowSelector(const Table& table, const FilePopulation& population, MissingFactors missingFactors, Cohort& cohort)
        : table_(table), population_(population), missingFactors_(missingFactors), cohort_(cohort),
          rows_(firstIndices(table.rows())) {}

    Rows select() {
        selectRows();
        requireOneEndpoint();
        checkForRepeatedPatients();
        return std::move(rows_);
    }

private:
    template <typename Unwanted>
    void leaveOut(const std::string& reason, Unwanted unwanted) {
        if (const size_t count = std::erase_if(rows_, unwanted)) {
            leftOut_.push_back(fmt::format("{} {}", count, reason));
        }
    }

    void leaveOutMissing(const std::string& name, const std::string& place) {
        if (!name.empty()) {
            const Column& column = table_.column(name, place);
            const size_t before = rows_.size();
            leaveOut("with no " + inQuotes(column.name), [&](size_t row) { return column.isMissingIn(row); });
            cohort_.rowsWithMissing += before - rows_.size();
        }
    }

    void countLacking(const FileFactor& factor, const std::string& place) {
        cohort_.lacking[factor.name] = rows_.size() - rowsThatHave(table_, factor, rows_, place).size();
    }

    void keepOnly(const std::string& name, const Names& values, const std::string& namePlace,
                  const std::string& valuePlace) {
        const Column& column = table_.column(name, namePlace);
        const std::vector<int> positions = positionsIn(column, values, valuePlace);
        Names others;
        for (size_t code = 0; code < positions.size(); ++code) {
            if (positions[code] < 0) {
                others.push_back(column.distinct[code]);
            }
        }
        const std::string which = others.size() <= 3 ? quotedList(others) : "another value";
        leaveOut(fmt::format("with {} in {}", which, inQuotes(column.name)),
                 [&](size_t row) { return positions[column.codes[row]] < 0; });
    }

    /// An outcome cell that is merged over several rows belongs to one patient, so only its first row is kept.
    void leaveOutContinuations(const std::string& name, const std::string& place) {
        if (const Column* column = name.empty() ? nullptr : &table_.column(name, place);
            column && !column->continuesMerge.empty()) {
            leaveOut("merged with the row above in " + inQuotes(column->name),
                     [column](size_t row) { return column->continuesMerge[row]; });
        }
    }

    void leaveOutMissingFactors() {
        for (size_t i = 0; i < population_.factors.size(); ++i) {
            for (const FileFactor& column : population_.factors[i].columns()) {
                leaveOutMissing(column.missingIsLevel ? "" : column.name, placeOf("population.factors", i));
            }
        }
        for (const std::string& name : population_.covariates) {
            leaveOutMissing(name, "population.covariates");
        }
        for (const std::string& name : population_.strata) {
            leaveOutMissing(name, "population.strata");
        }
    }

    void selectRows() {
        for (const auto& [name, value] : population_.where) {
            keepOnly(name, {value}, "population.where", "population.where");
        }
        if (const auto& treatment = population_.treatment) {
            countLacking({treatment->column}, "population.treatment.column");
            keepOnly(treatment->column, treatment->arms, "population.treatment.column", "population.treatment.arms");
        }
        leaveOutContinuations(population_.time, "population.time");
        leaveOutContinuations(population_.response, "population.response");
        for (size_t i = 0; i < population_.factors.size(); ++i) {
            countLacking(population_.factors[i], placeOf("population.factors", i));
        }
        const Rows allocated = rows_;
        leaveOutMissing(population_.time, "population.time");
        leaveOutMissing(population_.timeFrom, "population.time_from");
        leaveOutMissing(population_.event, "population.event");
        leaveOutMissing(population_.response, "population.response");
        leaveOutMissing(population_.exposure, "population.exposure");
        std::ranges::set_difference(allocated, rows_, std::back_inserter(cohort_.rowsWithoutOutcome));
        leaveOutMissing(population_.patient, "population.patient");
        if (missingFactors_ == MissingFactors::LeaveOutRows) {
            leaveOutMissingFactors();
        }
        const std::string leftOut = leftOut_.empty() ? "" : fmt::format(" Left out: {}.", fmt::join(leftOut_, "; "));
        if (rows_.empty()) {
            throw InputError("population",
                             fmt::format("No row of {} can be used.{} Name fewer columns, or mend the file.",
                                         fileNameOf(table_.path), leftOut));
        }
        cohort_.notes.push_back(fmt::format("Using {} of the {} in {}.{}", rows_.size(), counted(table_.rows(), "row"),
                                            fileNameOf(table_.path), leftOut));
    }

    /// An ADaM file has a row for each patient and endpoint. Without this check, each row would count as a patient.
    void requireOneEndpoint() const {
        const Column* endpoint = endpointColumnOf(table_);
        if (const Names found = endpoint ? categoriesOf(*endpoint, rows_).labels : Names(); found.size() > 1) {
            throw InputError("population.where",
                             fmt::format("The rows are of several endpoints: {}. Keep only the rows "
                                         "where {} is one of them.",
                                         quotedList(found), inQuotes(endpoint->name)));
        }
    }

    /// Only ADaM's USUBJID is sure to be unique. Another identifier may start again in each centre.
    void checkForRepeatedPatients() {
        const Column* identifier = population_.patient.empty() ? identifierColumnOf(table_) : nullptr;
        if (!identifier) {
            return;
        }
        QSet<QString> seen;
        seen.reserve(std::ssize(rows_));
        const auto repeated = std::ranges::find_if(rows_, [&](size_t row) {
            const qsizetype before = seen.size();
            seen.insert(QString::fromStdString(identifier->cell(row)).toCaseFolded());
            return seen.size() == before && !identifier->isMissingIn(row);
        });
        if (repeated == rows_.end()) {
            return;
        }
        const std::string message = fmt::format(
            "{} stands in {} more than once, again on line {}, and each row counts as a patient. Keep only the rows "
            "where some column has one value, or name the patient's column for repeated measures.",
            inQuotes(identifier->cell(*repeated)), inQuotes(identifier->name), table_.lines[*repeated]);
        if (matchKey(identifier->name) == "usubjid") {
            throw InputError("population.where", message);
        }
        cohort_.notes.push_back("Warning: " + message);
    }

    const Table& table_;
    const FilePopulation& population_;
    MissingFactors missingFactors_;
    Cohort& cohort_;
    Rows rows_;
    Names leftOut_;
};

} // namespace

Rows usableRows(const Table& table, const FilePopulation& population, MissingFactors missingFactors, Cohort& cohort) {
    return RowSelector(table, population, missingFactors, cohort).select();
}

Rows rowsThatHave(const Table& table, const FileFactor& factor, Rows rows, const std::string& place) {
    for (const FileFactor& part : factor.columns()) {
        const Column& column = table.column(part.name, place);
        std::erase_if(rows, [&](size_t row) { return !part.missingIsLevel && column.isMissingIn(row); });
    }
    return rows;
}

std::vector<int> positionsIn(const Column& column, const Names& values, const std::string& place) {
    Names keys;
    std::ranges::transform(column.distinct, std::back_inserter(keys), levelKey);
    std::vector<int> positions(keys.size(), -1);
    const Names labels = labelsNamedBy(column, values);
    for (size_t i = 0; i < values.size(); ++i) {
        const std::string key = levelKey(labels[i]);
        if (!contains(keys, key)) {
            throw InputError(place, fmt::format("No row has {} in the column {}. {}", inQuotes(values[i]),
                                                inQuotes(column.name), suggestion(values[i], column.distinct)));
        }
        for (size_t code = 0; code < keys.size(); ++code) {
            positions[code] = keys[code] == key ? static_cast<int>(i) : positions[code];
        }
    }
    return positions;
}

} // namespace evenhand
