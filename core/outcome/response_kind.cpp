#include "core/outcome/response_kind.h"

#include "core/base/random_stream.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/stated_effects.h"

namespace evenhand {

ResponseKind::ResponseKind(OutcomeTraits traits, BetterOutcome direction)
    : DirectedKind(withDirection(std::move(traits), direction, "outcome")) {
    fitsExpectedResponses = true;
}

/// `latentOf(patients, patient, stream)` gives one patient's latent value under control.
template <typename LatentOf>
OutcomeModel ResponseKind::responsesFrom(const LatentOf& latentOf) const {
    return [this, latentOf](const Patients& patients, std::uint64_t seed, std::uint64_t trial) -> LatentOutcomes {
        const std::uint64_t origin = PersonStream::originOf({seed, "response"}, trial);
        Numbers latent(patients.size());
        for (size_t patient = 0; patient < latent.size(); ++patient) {
            PersonStream stream(origin, patients.person[patient]);
            latent[patient] = latentOf(patients, patient, stream);
        }
        return [this, latent = std::move(latent)](const Arms& arms, Numbers effects, const Numbers& shifts) {
            for (double& effect : effects) {
                effect = onScale(effect);
            }
            Outcomes outcomes{.response = latent};
            for (size_t patient = 0; patient < arms.size(); ++patient) {
                outcomes.response[patient] +=
                    effects[arms[patient]] + (shifts.empty() ? 0 : benefitSign * shifts[patient]);
            }
            respond(outcomes.response);
            return outcomes;
        };
    };
}

OutcomeSource ResponseKind::sourceFor(const ModelPopulation& population, const Outcome& outcome) const {
    const StatedEffects effects(population, *this, interceptOf(outcome));
    const auto latentOf = [this, effects, sd = unitOf(outcome)](const Patients& patients, size_t patient,
                                                                PersonStream& stream) {
        return effects.latentOf(patients, patient, drawNoise(stream, sd));
    };
    return {.draw = responsesFrom(latentOf),
            .controlPredictors = [effects](const Patients& patients) { return effects.predictorsOf(patients); },
            .sd = unitOf(outcome)};
}

OutcomeSource ResponseKind::sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& /*outcome*/,
                                      const Cancellation& cancellation) const {
    requireVariedResponses(cohort);
    const CohortFit fit = fitCohort(cohort, *this, namesOf(file.factors), cancellation);
    std::vector<RecordedResponse> rows;
    rows.reserve(cohort.size);
    for (size_t row = 0; row < cohort.size; ++row) {
        rows.push_back(
            {cohort.outcomes.response[row], fit.controlPredictors[row], onScale(fit.armEffects[cohort.arms[row]])});
    }
    const auto latentOf = [this, rows, sd = fit.residualSd, drawsAnew = file.sampling == Sampling::Model](
                              const Patients& patients, size_t patient, PersonStream& stream) {
        const RecordedResponse& row = rows[patients.row[patient]];
        return drawsAnew ? row.controlPredictor + drawNoise(stream, sd) : latentValueOf(row, stream);
    };
    return {responsesFrom(latentOf), controlPredictorsOf(fit), fit.residualSd, notesOnSimulatingFrom(fit, *this)};
}

} // namespace evenhand
