#include "core/engine/patient_source.h"

#include "core/io/files.h"
#include "core/outcome/cohort_fit.h"
#include "core/study/problem.h"
#include "core/study/study_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

void fill(PatientSource& source, const ModelPopulation& model, const std::optional<Outcome>& outcome) {
    source.recruit = recruitFromModel(model);
    for (const ModelFactor& factor : model.factors) {
        source.levelCounts.push_back(factor.levels.size());
    }
    if (outcome) {
        source.drawOutcomes = drawnOutcomes(statedSurvivalModel(model, *outcome), outcome->effectModel);
    }
}

OutcomeModel outcomesFromCohort(const Cohort& cohort, const FilePopulation& file, const Outcome& outcome, Names& notes,
                                const Cancellation& cancellation) {
    if (std::ranges::count(cohort.outcomes.event, 1) == 0) {
        throw InputError("population.event", "No patient has the event, so no trial could show an effect. Check the "
                                             "column and the values that mean the event.");
    }
    if (file.sampling != Sampling::Model && cohort.armCount == 1) {
        return recordedOutcomes(cohort.outcomes);
    }
    const CohortFit fit = fitCohort(cohort, namesOf(file.factors), cancellation);
    if (cohort.armCount > 1) {
        notes.push_back(fmt::format("The real trial's effect (hazard ratio {:.3g}) is removed before simulating.",
                                    fmt::join(fit.armHazardRatios.begin() + 1, fit.armHazardRatios.end(), ", ")));
    }
    if (file.sampling != Sampling::Model) {
        return recordedOutcomes(outcomesUnderControl(cohort, fit.armHazardRatios));
    }
    notes.insert(notes.end(), fit.notes.begin(), fit.notes.end());
    return drawnOutcomes(fittedSurvivalModel(cohort, fit), outcome.effectModel);
}

void fill(PatientSource& source, const FilePopulation& file, const std::optional<Outcome>& outcome,
          const Cancellation& cancellation) {
    const auto cohort = std::make_shared<const Cohort>(makeCohort(readTable(file.file), file));
    source.recruit = recruitFromCohort(cohort, file.sampling);
    source.cohortSize = cohort->size;
    source.notes = cohort->notes;
    for (const FactorColumn& factor : cohort->factors) {
        source.levelCounts.push_back(factor.levelCount);
    }
    if (outcome) {
        source.drawOutcomes = outcomesFromCohort(*cohort, file, *outcome, source.notes, cancellation);
    }
}

} // namespace

std::shared_ptr<const PatientSource> patientSourceOf(const Study& study, std::shared_ptr<const PatientSource> previous,
                                                     const Cancellation& cancellation) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    PatientSource source;
    source.identity =
        studyJson({.population = study.population, .outcome = study.outcome}, "") + (file ? fileStamp(file->file) : "");
    if (previous && previous->identity == source.identity) {
        return previous;
    }
    if (file) {
        fill(source, *file, study.outcome, cancellation);
    } else {
        fill(source, std::get<ModelPopulation>(study.population), study.outcome);
    }
    return std::make_shared<const PatientSource>(std::move(source));
}

} // namespace evenhand
