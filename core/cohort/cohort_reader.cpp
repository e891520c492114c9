#include "core/cohort/cohort_reader.h"

#include "core/base/distributions.h"
#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/cohort/cluster_rows.h"
#include "core/cohort/entry_order.h"
#include "core/cohort/event_coding.h"
#include "core/cohort/file_factors.h"
#include "core/cohort/response_columns.h"
#include "core/cohort/row_selection.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"
#include "core/tables/dates.h"
#include "core/tables/missing_values.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace evenhand {
namespace {

/// Clears the columns that belong to another type of outcome, so that no patient is left out for a missing value there.
FilePopulation withOutcomeColumnsOnly(FilePopulation population, const std::optional<Outcome>& outcome) {
    const auto reads = [kind = listedKindOf(outcome)](OutcomeColumn column) { return kind && kind->reads(column); };
    if (!reads(OutcomeColumn::Time)) {
        population.time.clear();
        population.timeFrom.clear();
    }
    if (!reads(OutcomeColumn::Event)) {
        population.event.clear();
    }
    if (!reads(OutcomeColumn::Exposure)) {
        population.exposure.clear();
    }
    if (!outcome || !listedKindOf(outcome)->readsResponse()) {
        population.response.clear();
    }
    return population;
}

/// Returns the names of the stratum, factor and treatment columns.
Names groupingColumnsOf(const FilePopulation& population) {
    Names names = population.strata;
    for (const FileFactor& factor : population.factors) {
        std::ranges::copy(namesOf(factor.columns()), std::back_inserter(names));
    }
    if (population.treatment) {
        names.push_back(population.treatment->column);
    }
    return names;
}

class CohortBuilder {
public:
    CohortBuilder(const Table& table, const FilePopulation& population, const std::optional<Outcome>& outcome,
                  MissingFactors missingFactors)
        : table_(table), population_(population), outcome_(outcome),
          rows_(usableRows(table, withOutcomeColumnsOnly(population, outcome), missingFactors, cohort_)) {
        if (missingFactors == MissingFactors::KeepRows) {
            keepRowsWithoutOutcome();
        }
        putInOrderOfEntry(table, population, rows_, cohort_.notes);
        observed_ = rows_;
        std::erase_if(observed_, [this](std::uint32_t row) { return lacksOutcome(row); });
    }

    Cohort build() {
        cohort_.size = rows_.size();
        cohort_.tableRows = rows_;
        cohort_.lines = valuesAt(table_.lines, rows_);
        readArms();
        const FactorReader factors{table_, rows_, population_.decimal, outcome_ ? &outcomeKindOf(*outcome_) : nullptr,
                                   cohort_};
        cohort_.strata = singleStratum(cohort_.size);
        for (const std::string& name : population_.strata) {
            cohort_.strata = refine(cohort_.strata, factors.categories(name, rows_, "population.strata").column);
        }
        if (outcome_) {
            readOutcomes(outcomeKindOf(*outcome_));
        }
        for (const FileFactor& factor : population_.factors) {
            NamedLevels levels = factors.readWithGaps(factor, placeOf("population.factors", cohort_.factors.size()));
            cohort_.missingLevels.push_back(levels.missingLevel);
            cohort_.factors.push_back(std::move(levels.column));
            cohort_.levelNames.push_back(std::move(levels.names));
        }
        for (const std::string& name : population_.covariates) {
            cohort_.covariates.push_back(readCovariate(table_.column(name, "population.covariates")));
        }
        warnOfNaCodes();
        if (!population_.fingerprint.empty() && population_.fingerprint != table_.fingerprint) {
            cohort_.notes.insert(cohort_.notes.begin(),
                                 fmt::format("Warning: {} has changed since this study was made, so its results will "
                                             "differ. Confirm the columns again to accept the change.",
                                             fileNameOf(table_.path)));
        }
        if (!population_.patient.empty()) {
            readPatients();
        }
        cohort_.notes.insert(cohort_.notes.end(), table_.notes.begin(), table_.notes.end());
        return std::move(cohort_);
    }

private:
    bool lacksOutcome(std::uint32_t row) const { return std::ranges::binary_search(cohort_.rowsWithoutOutcome, row); }

    /// These patients were randomized too, so a real trial's sequence needs them. They stay out if they have no place
    /// in the order of entry, if rows are visits, or if a factor is a score that is fitted to the outcomes.
    void keepRowsWithoutOutcome() {
        const bool hasScore = std::ranges::any_of(
            population_.factors, [](const FileFactor& factor) { return static_cast<bool>(factor.riskGroups); });
        if (hasScore || !population_.patient.empty()) {
            return;
        }
        const Column* order =
            population_.orderBy.empty() ? nullptr : &table_.column(population_.orderBy, "population.order_by");
        const size_t before = rows_.size();
        std::ranges::copy_if(cohort_.rowsWithoutOutcome, std::back_inserter(rows_),
                             [order](size_t row) { return !order || !order->isMissingIn(row); });
        std::ranges::sort(rows_);
        if (const size_t kept = rows_.size() - before) {
            cohort_.rowsWithMissing -= kept;
            cohort_.notes.push_back(
                fmt::format("The sequence of allocation still holds {} with no outcome.", counted(kept, "patient")));
        }
    }

    /// Takes one value for each row that has an outcome, and returns one for every row.
    template <typename Value>
    std::vector<Value> withGaps(const std::vector<Value>& known, Value missing) const {
        std::vector<Value> values;
        for (size_t i = 0, next = 0; i < rows_.size() && !known.empty(); ++i) {
            values.push_back(lacksOutcome(rows_[i]) ? missing : known[next++]);
        }
        return values;
    }

    Numbers readCovariate(const Column& column) const {
        Rows present = rows_;
        std::erase_if(present, [&column](size_t row) { return column.isMissingIn(row); });
        const Numbers known = numbersOf(table_, column, present, population_.decimal);
        Numbers values;
        auto next = known.begin();
        for (const std::uint32_t row : rows_) {
            values.push_back(column.isMissingIn(row) ? notANumber : *next++);
        }
        return values;
    }

    void warnOfNaCodes() {
        for (const std::string& name : groupingColumnsOf(population_)) {
            if (const Column& column = table_.column(name, ""); !population_.missingValues && mayUseNaAsCode(column)) {
                cohort_.notes.push_back(fmt::format(
                    R"(Warning: in {}, "NA" is read as missing, but it stands among other short codes. If it is a code, such )"
                    R"(as North America, state which values are missing ("missing_values": [""]).)",
                    inQuotes(column.name)));
            }
        }
    }

    void readArms() {
        cohort_.arms.assign(cohort_.size, 0);
        if (const auto& treatment = population_.treatment) {
            const Column& column = table_.column(treatment->column, "");
            const std::vector<int> positions = positionsIn(column, treatment->arms, "");
            std::ranges::transform(rows_, cohort_.arms.begin(),
                                   [&](size_t row) { return static_cast<Arm>(positions[column.codes[row]]); });
            cohort_.armCount = treatment->arms.size();
            cohort_.armNames = treatment->arms;
            for (size_t arm = 0; arm < cohort_.armCount; ++arm) {
                if (std::ranges::none_of(
                        observed_, [&](size_t row) { return positions[column.codes[row]] == static_cast<int>(arm); })) {
                    throw InputError(
                        "population.treatment.arms",
                        fmt::format("No usable row is in the arm {}. Check the arms and the missing values.",
                                    inQuotes(treatment->arms[arm])));
                }
            }
        }
    }

    void readPatients() {
        const Column& column = table_.column(population_.patient, "");
        const Categories names = categoriesOf(column, rows_);
        std::vector<std::optional<size_t>> firstRow(names.labels.size());
        Strata& patients = cohort_.patientOfRow;
        for (size_t row = 0; row < cohort_.size; ++row) {
            std::optional<size_t>& first = firstRow[names.ofRow[row]];
            if (first && cohort_.arms[*first] != cohort_.arms[row]) {
                throw InputError(table_.placeOfCell(rows_[row], column),
                                 fmt::format("The patient {} is in another arm on line {}. Give each patient one arm.",
                                             inQuotes(column.cell(rows_[row])), table_.lines[rows_[*first]]));
            }
            patients.ofPatient.push_back(first ? patients.ofPatient[*first]
                                               : static_cast<std::uint32_t>(patients.count++));
            first = first.value_or(row);
        }
        cohort_.notes.push_back(fmt::format("The rows belong to {}.", counted(patients.count, "patient")));
    }

    void readOutcomes(const OutcomeKind& kind) {
        Outcomes& outcomes = cohort_.outcomes;
        for (const OutcomeColumn column : kind.columns) {
            switch (column) {
            case OutcomeColumn::Time:
                readTimes();
                break;
            case OutcomeColumn::Event:
                outcomes.event = readEvents(population_.event, "the event", "censored", "event");
                break;
            case OutcomeColumn::Measurement:
                outcomes.response =
                    numbersOf(table_, table_.column(population_.response, ""), observed_, population_.decimal);
                break;
            case OutcomeColumn::CodedResponse:
                std::ranges::copy(readEvents(population_.response, "a response", "none", "response"),
                                  std::back_inserter(outcomes.response));
                break;
            case OutcomeColumn::Category:
                readCategories();
                break;
            case OutcomeColumn::Count:
                outcomes.response = readCounts(observedIn(population_.response));
                break;
            case OutcomeColumn::Exposure:
                readTimesObserved();
                break;
            }
        }
        outcomes = {withGaps(outcomes.time, notANumber), withGaps(outcomes.event, std::uint8_t{0}),
                    withGaps(outcomes.response, notANumber), withGaps(outcomes.exposure, notANumber)};
    }

    ChosenCells observedIn(const std::string& column) const {
        return {table_, table_.column(column, ""), observed_, population_.decimal};
    }

    void readTimesObserved() {
        if (population_.exposure.empty()) {
            cohort_.outcomes.exposure.assign(observed_.size(), 1);
            cohort_.notes.emplace_back(
                "Warning: no column gives the time observed, so it is taken to be the same for all patients.");
        } else {
            cohort_.outcomes.exposure = readExposures(observedIn(population_.exposure));
            cohort_.notes.push_back(fmt::format("Rates are per unit of {}.", inQuotes(population_.exposure)));
        }
    }

    void readCategories() {
        const ChosenCells cells = observedIn(population_.response);
        const Categories found = readOrderedCategories(cells, categoriesOf(outcome_), outcome_->better);
        cohort_.outcomes.response.assign(found.ofRow.begin(), found.ofRow.end());
        cohort_.categories = found.labels;
        cohort_.notes.push_back(fmt::format("In {}, the categories from the worst to the best are {}.",
                                            inQuotes(cells.column.name), quotedList(found.labels)));
    }

    void readTimes() {
        const Column& timeColumn = table_.column(population_.time, "");
        Numbers& times = cohort_.outcomes.time;
        if (population_.timeFrom.empty()) {
            times = numbersOf(table_, timeColumn, observed_, population_.decimal);
        } else if (const Column& from = table_.column(population_.timeFrom, ""); &from != &timeColumn) {
            times = daysBetween(table_, from, timeColumn, observed_);
            cohort_.notes.push_back(fmt::format("The longest time from {} to {} is {:g}.", inQuotes(from.name),
                                                inQuotes(timeColumn.name), std::ranges::max(times)));
        } else {
            throw InputError("population.time_from", "The time starts and ends in the same column. Name two.");
        }
        if (const auto negative = std::ranges::find_if(times, [](double time) { return time < 0; });
            negative != times.end()) {
            throw InputError(table_.placeOfCell(observed_[static_cast<size_t>(negative - times.begin())], timeColumn),
                             fmt::format("The time {} is negative. Correct it, or leave the cell empty if it stands "
                                         "for a missing value.",
                                         *negative));
        }
        mergeNearTies(times);
    }

    std::vector<std::uint8_t> readEvents(const std::string& name, const char* meaning, const char* otherwise,
                                         const char* noun) {
        const Column& eventColumn = table_.column(name, "");
        const Categories values = categoriesOf(eventColumn, observed_);
        const Names eventValues = eventValuesOf(eventColumn, population_.eventValues);
        std::vector<std::uint8_t> isEvent;
        Names censored;
        for (const std::string& label : values.labels) {
            isEvent.push_back(matchesAny(label, eventValues) ? 1 : 0);
            if (!isEvent.back()) {
                censored.push_back(label);
            }
        }
        std::vector<std::uint8_t> flags = valuesAt(isEvent, values.ofRow);
        cohort_.notes.push_back(
            fmt::format("In {}, {} means {}{}: {}.", inQuotes(eventColumn.name),
                        eventValues.empty() ? "no value" : quotedList(eventValues), meaning,
                        censored.empty() ? "" : fmt::format(" and {} {}", quotedList(censored), otherwise),
                        counted(static_cast<size_t>(std::ranges::count(flags, 1)), noun)));
        return flags;
    }

    const Table& table_;
    const FilePopulation& population_;
    const std::optional<Outcome>& outcome_;
    Cohort cohort_;
    Rows rows_;
    Rows observed_; ///< Those of them that have an outcome.
};

} // namespace

Cohort makeCohort(const Table& table, const FilePopulation& population, const std::optional<Outcome>& outcome,
                  MissingFactors missingFactors) {
    return CohortBuilder(table, population, outcome, missingFactors).build();
}

TableOptions tableOptionsOf(const FilePopulation& file) {
    Names wanted = groupingColumnsOf(file);
    wanted.insert(wanted.end(),
                  {file.time, file.timeFrom, file.event, file.response, file.exposure, file.patient, file.orderBy});
    wanted.insert(wanted.end(), file.covariates.begin(), file.covariates.end());
    std::erase(wanted, "");
    return {file.sheet, file.headerRow, file.lastRow, file.missingValues, file.missingByColumn, wanted};
}

FilePopulation withTableOptions(FilePopulation file, const TableOptions& options) {
    file.sheet = options.sheet;
    file.headerRow = options.headerRow;
    file.lastRow = options.lastRow;
    file.missingValues = options.missingValues;
    file.missingByColumn = options.missingByColumn;
    return file;
}

std::shared_ptr<const Table> tableOf(const FilePopulation& file, const Cancellation& cancellation) {
    if (!isFile(file.file)) {
        throw InputError("population.file", fmt::format("The data file {} is not there. If it has moved, name it "
                                                        "again: under Columns in the window, or with --data.",
                                                        file.file));
    }
    std::shared_ptr<const Table> table = sharedTable(file.file, tableOptionsOf(file), stoppedBy(cancellation));
    if (!file.lookup) {
        return table;
    }
    return std::make_shared<const Table>(withLookedUpColumns(*table, *file.lookup, cancellation));
}

Study withFingerprint(Study study) {
    auto* file = std::get_if<FilePopulation>(&study.population);
    if (file && file->fingerprint.empty() && !file->file.starts_with(builtInPrefix)) {
        try {
            file->fingerprint = tableOf(*file, {})->fingerprint;
        } catch (const InputError&) {
            // A study must be saved even while its data cannot be read.
        }
    }
    return study;
}

void mergeNearTies(Numbers& times) {
    Numbers distinct = times;
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    const double mean = std::accumulate(distinct.begin(), distinct.end(), 0.0) / static_cast<double>(distinct.size());
    const double tolerance = std::sqrt(std::numeric_limits<double>::epsilon()) * std::max(1.0, mean);
    Numbers chainStarts;
    for (size_t i = 0; i < distinct.size(); ++i) {
        if (i == 0 || distinct[i] - distinct[i - 1] > tolerance) {
            chainStarts.push_back(distinct[i]);
        }
    }
    if (chainStarts.size() == distinct.size()) {
        return;
    }
    for (double& time : times) {
        time = *(std::ranges::upper_bound(chainStarts, time) - 1);
    }
}

} // namespace evenhand
