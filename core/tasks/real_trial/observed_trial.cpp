#include "core/tasks/real_trial/observed_trial.h"

#include "core/base/problem.h"
#include "core/cohort/cluster_rows.h"
#include "core/cohort/entry_order.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/cluster_estimates.h"
#include "core/regression/scores.h"

#include <fmt/format.h>

namespace evenhand {

namespace {

Variables requiredByAll(const Study& study, const PatientSchema& schema) {
    Names used;
    for (const Analysis& analysis : study.analyses) {
        std::ranges::copy(variablesOf(analysis), std::back_inserter(used));
    }
    return study.realTrial.completeCases == CompleteCases::Shared ? schema.variablesNamed(used) : Variables();
}

ObservedTrial trialOfClusters(const Study& study, const Table& table, const Cohort& cohort) {
    const ClusterRows rows =
        clusterRowsOf(table, cohort, std::get<FilePopulation>(study.population), study.clusters->column);
    if (rows.names.size() > std::numeric_limits<Level>::max()) {
        throw InputError("clusters.column", "This column has too many values to name clusters. Choose another.");
    }
    const Cohort units = rows.asUnits(cohort);
    const Indices observed = cohort.outcomes.observed();
    const Visits patients{cohort.patientsAt(observed), cohort.outcomes.subset(observed),
                          valuesAt(rows.ofRow.ofPatient, observed)};
    ObservedTrial trial{.patients = units.allPatients(),
                        .arms = units.arms,
                        .outcomes = {.response = meansByCluster(rows.ofRow, cohort.outcomes.response)},
                        .visits = patients,
                        .lines = units.lines,
                        .schema = schemaOf(study, cohort.levelNames),
                        .missingLevels = cohort.missingLevels,
                        .notes = cohort.notes,
                        .varyingFactors = rows.varyingFactors};
    trial.required = requiredByAll(study, trial.schema);
    const double icc =
        estimateClusters(patients.outcomes.response, {units.size, patients.patientOfRow}, units.arms).icc;
    trial.notes.push_back(
        fmt::format("The rows belong to {}.{}", counted(units.size, "cluster"),
                    std::isnan(icc) ? "" : fmt::format(" The ICC is {:.2g}, by analysis of variance.", icc)));
    return trial;
}

} // namespace

ObservedTrial readObservedTrial(const Study& study, const Cancellation& cancellation) {
    const auto& file = std::get<FilePopulation>(study.population);
    const std::shared_ptr<const Table> table = tableOf(file, cancellation);
    const Cohort cohort = makeCohort(*table, file, study.outcome, MissingFactors::KeepRows);
    if (study.clusters) {
        return trialOfClusters(study, *table, cohort);
    }
    const Indices& patientOfRow = cohort.patientOfRow.ofPatient;
    Indices firstRows = patientOfRow.empty() ? firstIndices(cohort.size) : Indices();
    for (std::uint32_t row = 0; row < patientOfRow.size(); ++row) {
        if (patientOfRow[row] == firstRows.size()) {
            firstRows.push_back(row);
        }
    }
    ObservedTrial trial{.patients = cohort.patientsAt(firstRows),
                        .arms = valuesAt(cohort.arms, firstRows),
                        .outcomes = cohort.outcomes.subset(firstRows),
                        .lines = valuesAt(cohort.lines, firstRows),
                        .schema = schemaOf(study, cohort.levelNames),
                        .hasGaps = cohort.rowsWithMissing > 0,
                        .missingLevels = cohort.missingLevels,
                        .notes = cohort.notes};
    trial.required = requiredByAll(study, trial.schema);
    if (file.orderBy.empty()) {
        trial.doubtOnOrder =
            doubtOnOrderOf(*table, file, valuesAt(cohort.tableRows, valuesAt(firstRows, trial.outcomes.observed())));
    }
    if (!patientOfRow.empty()) {
        trial.visits = Visits{cohort.allPatients(), cohort.outcomes, patientOfRow};
    }
    if (!patientOfRow.empty() && outcomeKindOf(study).hasLinearModel) {
        const Numbers deviations = centredWithin(cohort.patientOfRow, cohort.outcomes.response);
        for (size_t patient = 0; patient < firstRows.size(); ++patient) {
            trial.outcomes.response[patient] -= deviations[firstRows[patient]];
        }
    }
    return trial;
}

} // namespace evenhand
