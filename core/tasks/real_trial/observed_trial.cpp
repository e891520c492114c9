#include "core/tasks/real_trial/observed_trial.h"

#include "core/cohort/entry_order.h"
#include "core/outcome/catalogue.h"
#include "core/regression/scores.h"

namespace evenhand {

ObservedTrial readObservedTrial(const Study& study, const Cancellation& cancellation) {
    const auto& file = std::get<FilePopulation>(study.population);
    const std::shared_ptr<const Table> table = tableOf(file, cancellation);
    const Cohort cohort = makeCohort(*table, file, study.outcome, MissingFactors::KeepRows);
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
    if (study.realTrial.completeCases == CompleteCases::Shared) {
        Names used;
        for (const Analysis& analysis : study.analyses) {
            std::ranges::copy(variablesOf(analysis), std::back_inserter(used));
        }
        trial.required = trial.schema.variablesNamed(used);
    }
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
