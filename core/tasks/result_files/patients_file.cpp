#include "core/tasks/result_files/patients_file.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/simulation/trial.h"
#include "core/tables/csv_writer.h"
#include <fmt/format.h>

namespace evenhand {
namespace {

constexpr CsvStyle fullPrecision{.hasFullPrecision = true};

std::string headingOf(OutcomeColumn column) {
    switch (column) {
    case OutcomeColumn::Time:
        return "time";
    case OutcomeColumn::Event:
        return "event";
    case OutcomeColumn::Exposure:
        return "exposure";
    case OutcomeColumn::Category:
    case OutcomeColumn::Count:
    case OutcomeColumn::Measurement:
    case OutcomeColumn::CodedResponse:
        break;
    }
    return "response";
}

Cells::value_type valueIn(OutcomeColumn column, const Outcomes& outcomes, size_t patient, const Names& categories) {
    switch (column) {
    case OutcomeColumn::Time:
        return outcomes.time[patient];
    case OutcomeColumn::Event:
        return static_cast<double>(outcomes.event[patient]);
    case OutcomeColumn::Exposure:
        return outcomes.exposure[patient];
    case OutcomeColumn::Category:
        return outcomes.isMissing(patient) ? std::string()
                                           : categories[static_cast<size_t>(outcomes.response[patient])];
    case OutcomeColumn::Count:
    case OutcomeColumn::Measurement:
    case OutcomeColumn::CodedResponse:
        break;
    }
    return outcomes.response[patient];
}

class PatientsTable {
public:
    explicit PatientsTable(const Plan& plan)
        : plan_(plan), schema_(plan.source->schema), arms_(armNames(plan.study)),
          misrecording_(misrecordingOf(plan.study.population)) {
        misrecording_.resize(schema_.factors.size(), 0);
    }

    Cells header() const {
        Names names{"scenario", "design", "trial", unitNounOf(plan_.study), "arm", "entry"};
        const Names outcomes = outcomeColumns();
        // A variable cannot take the name of a fixed column.
        const auto add = [&](const std::string& name) {
            const bool isTaken = contains(names, name) || contains(outcomes, name);
            names.push_back(isTaken ? unusedName(name + "_variable", names, '_') : name);
        };
        for (size_t factor = 0; factor < schema_.factors.size(); ++factor) {
            add(schema_.factors[factor].name);
            if (misrecording_[factor] > 0) {
                add(schema_.factors[factor].name + "_recorded");
            }
        }
        std::ranges::for_each(schema_.covariates, add);
        names.insert(names.end(), outcomes.begin(), outcomes.end());
        return {names.begin(), names.end()};
    }

    std::string recordsOf(const Trial& trial, int number, const CellPlan& cell) const {
        const Patients& patients = trial.patients();
        const Allocation allocation = trial.allocationOf(cell);
        const Outcomes outcomes = trial.finalOutcomesOf(cell, allocation);
        std::string text;
        for (size_t patient = 0; patient < patients.size(); ++patient) {
            Cells row{plan_.study.scenarios[cell.address.scenario].name,
                      plan_.study.designs[cell.address.design].name,
                      number + 1.0,
                      static_cast<double>(patient + 1),
                      arms_[allocation.arms[patient]],
                      patients.entryTimeOf(patient)};
            addVariables(row, patients, patient);
            addOutcome(row, outcomes, patient);
            text += csvRecord(row, fullPrecision);
        }
        return text;
    }

private:
    std::span<const OutcomeColumn> columnsOfOutcome() const {
        const OutcomeKind* kind = plan_.source->outcomeKind;
        return kind ? kind->columns : std::span<const OutcomeColumn>();
    }

    Names outcomeColumns() const {
        Names names;
        std::ranges::transform(columnsOfOutcome(), std::back_inserter(names), headingOf);
        if (plan_.source->clusterModel) { // The response is then the mean of the cluster's patients.
            names.emplace_back("patients");
        }
        return names;
    }

    void addVariables(Cells& row, const Patients& patients, size_t patient) const {
        for (size_t factor = 0; factor < schema_.factors.size(); ++factor) {
            const Names& levels = schema_.factors[factor].levels;
            row.emplace_back(levels[patients.factors[factor].levels[patient]]);
            if (misrecording_[factor] > 0) {
                row.emplace_back(levels[patients.asRecorded().factors[factor].levels[patient]]);
            }
        }
        for (const Numbers& covariate : patients.covariates) {
            row.emplace_back(covariate[patient]);
        }
    }

    void addOutcome(Cells& row, const Outcomes& outcomes, size_t patient) const {
        if (patient >= outcomes.size()) {
            row.resize(row.size() + columnsOfOutcome().size());
            return;
        }
        for (const OutcomeColumn column : columnsOfOutcome()) {
            row.emplace_back(valueIn(column, outcomes, patient, plan_.source->shape.categories));
        }
        if (plan_.source->clusterModel) {
            row.emplace_back(outcomes.sizes[patient]);
        }
    }

    const Plan& plan_;
    const PatientSchema& schema_;
    Names arms_;
    Numbers misrecording_;
};

} // namespace

void checkTrialsToWrite(const Plan& plan, int trials, const std::string& place) {
    if (trials < 1 || trials > plan.study.trials) {
        throw InputError(
            place, fmt::format("The study has {}. Ask for the patients of 1 to {} of them, or give it more trials.",
                               counted(static_cast<size_t>(plan.study.trials), "trial"), plan.study.trials));
    }
    size_t rowsPerTrial = 0;
    for (const CellPlan& cell : plan.cells) {
        rowsPerTrial += plan.scenarios[cell.address.scenario].n;
    }
    if (rowsPerTrial * static_cast<size_t>(trials) > limits::patientRows) {
        throw InputError(place, fmt::format("Each trial adds {} rows, and the file can have {}. Ask for fewer trials, "
                                            "or use fewer scenarios and designs.",
                                            rowsPerTrial, limits::patientRows));
    }
}

void writePatients(const Plan& plan, int trials, AtomicFile& file, const Cancellation& cancellation) {
    const PatientsTable table(plan);
    file.write(csvRecord(table.header()));
    for (const CellPlan& cell : plan.cells) {
        for (int number = 0; number < trials; ++number) {
            cancellation.throwIfRequested();
            const Trial trial(plan, cell.address.scenario, static_cast<std::uint64_t>(number), cancellation);
            file.write(table.recordsOf(trial, number, cell));
        }
    }
}

} // namespace evenhand
