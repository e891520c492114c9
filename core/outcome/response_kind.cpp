#include "core/outcome/response_kind.h"

#include "core/base/checker.h"
#include "core/base/random_stream.h"
#include "core/base/translation.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/stated_effects.h"
#include "core/study/key_visitor.h"
#include "core/study/keywords.h"

#include <algorithm>

namespace evenhand {

namespace {

OutcomeTraits withDirection(OutcomeTraits traits, BetterOutcome better) {
    traits.benefitSign = better == BetterOutcome::Higher ? 1 : -1;
    traits.bestRiskGroup = better == BetterOutcome::Higher ? "highest response" : "lowest response";
    traits.takesDirection = true;
    traits.directionOfBenefit =
        better == BetterOutcome::Higher ? "A higher outcome is better." : "A lower outcome is better.";
    return traits;
}

} // namespace

ResponseKind::ResponseKind(OutcomeTraits traits, BetterOutcome better)
    : OutcomeKind(withDirection(std::move(traits), better)) {}

void ResponseKind::declareSharedKeys(KeyVisitor& keys, Outcome& outcome) {
    keys.add(outcome, &Outcome::better,
             {.name = "better",
              .words = keywords::betterOutcome,
              .choiceLabels = {Text::tr("Higher"), Text::tr("Lower")},
              .label = Text::tr("Better outcome"),
              .help = Text::tr("Whether a higher or a lower measurement or rate is better for the patient. A one-sided "
                               "test looks in that direction.")});
    keys.add(outcome, &Outcome::missing,
             {.name = "missing",
              .rule = satisfying([](double chance) { return chance >= 0 && chance < 1; },
                                 "The chance of a missing outcome must be at least 0 and below 1. For 10%, write 0.1."),
              .label = Text::tr("Missing outcomes"),
              .help = Text::tr("The chance that a patient's outcome is missing, such as 0.1. The patient is "
                               "randomized, but is left out of the analyses."),
              .sweep = {"missing", {0, 0.05, 0.1, 0.2, 0.3}},
              .isShare = true});
}

QString ResponseKind::describeSharedKeys(const Outcome& outcome) {
    QString text =
        outcome.better == BetterOutcome::Lower ? Text::tr(" Lower is better.") : Text::tr(" Higher is better.");
    if (outcome.missing > 0) {
        text += Text::tr(" It is missing completely at random in %1% of patients, who are left out of the analyses.")
                    .arg(100 * outcome.missing);
    }
    return text;
}

Outcomes ResponseKind::observe(Outcomes complete, const Patients& patients, const AnalysisLook& look) const {
    complete.response.resize(look.partOf(complete.size()));
    complete.duration = patients.entryTimeOf(complete.size() - 1);
    return complete;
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

void ResponseKind::check(Checker& check, const Outcome& /*outcome*/, const Population& population) const {
    const auto* file = std::get_if<FilePopulation>(&population);
    check.require(!file || !file->response.empty(), "population.response", "Name the column that holds the outcome.");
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
    const Numbers& responses = cohort.outcomes.response;
    if (std::ranges::min(responses) == std::ranges::max(responses)) {
        throw InputError("population.response",
                         "Every patient has the same outcome, so there is nothing to simulate. Check the column.");
    }
    const CohortFit fit = fitCohort(cohort, *this, namesOf(file.factors), cancellation);
    std::vector<RecordedResponse> rows;
    rows.reserve(cohort.size);
    for (size_t row = 0; row < cohort.size; ++row) {
        rows.push_back({responses[row], fit.controlPredictors[row], onScale(fit.armEffects[cohort.arms[row]])});
    }
    const auto latentOf = [this, rows, sd = fit.residualSd, drawsAnew = file.sampling == Sampling::Model](
                              const Patients& patients, size_t patient, PersonStream& stream) {
        const RecordedResponse& row = rows[patients.row[patient]];
        return drawsAnew ? row.controlPredictor + drawNoise(stream, sd) : latentValueOf(row, stream);
    };
    const auto predictorsOf = [ofRow = fit.controlPredictors](const Patients& patients) {
        return valuesAt(ofRow, patients.row);
    };
    return {responsesFrom(latentOf), predictorsOf, fit.residualSd, notesOnSimulatingFrom(fit, *this)};
}

} // namespace evenhand
