#include "core/outcome/survival_model.h"

#include "core/engine/random_stream.h"

#include <limits>
#include <memory>

namespace evenhand {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

struct Fate {
    const HazardCurve* baseline;
    double endurance; ///< The baseline cumulative hazard at which the event comes under control.
    double censoringTime;
};

std::vector<Fate> drawFates(const SurvivalModel& model, const Patients& patients, std::uint64_t seed,
                            std::uint64_t trial) {
    const StreamKey key(seed, "survival");
    std::vector<Fate> fates(patients.size());
    for (size_t patient = 0; patient < patients.size(); ++patient) {
        double risk = 1;
        for (size_t factor = 0; factor < patients.factors.size(); ++factor) {
            risk *= model.levelHazardRatios[factor][patients.factors[factor].levels[patient]];
        }
        RandomStream stream(key, trial, patients.person[patient]);
        Fate& fate = fates[patient];
        fate.baseline = &model.baselines[model.stratumOfRow.empty() ? 0 : model.stratumOfRow[patients.row[patient]]];
        fate.endurance = stream.exponential() / risk;
        fate.censoringTime = model.drawCensoringTime(stream);
    }
    return fates;
}

Outcomes observeUnderHazards(const std::vector<Fate>& fates, const Arms& arms, const Numbers& hazardRatios) {
    Outcomes outcomes{Numbers(fates.size()), std::vector<std::uint8_t>(fates.size())};
    for (size_t patient = 0; patient < fates.size(); ++patient) {
        const Fate& fate = fates[patient];
        const double eventTime = fate.baseline->timeAt(fate.endurance / hazardRatios[arms[patient]]);
        outcomes.time[patient] = std::min(eventTime, fate.censoringTime);
        outcomes.event[patient] = eventTime <= fate.censoringTime ? 1 : 0;
    }
    return outcomes;
}

LatentOutcomes scaledFrom(Outcomes underControl) {
    return [underControl = std::move(underControl)](const Arms& arms, const Numbers& effects) {
        Outcomes outcomes = underControl;
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            outcomes.time[patient] /= effects[arms[patient]];
        }
        return outcomes;
    };
}

} // namespace

SurvivalModel statedSurvivalModel(const ModelPopulation& population, const Outcome& outcome) {
    SurvivalModel model;
    for (const ModelFactor& factor : population.factors) {
        model.levelHazardRatios.push_back(factor.effects.empty() ? Numbers(factor.levels.size(), 1) : factor.effects);
    }
    model.baselines.emplace_back(*outcome.baseline);
    model.drawCensoringTime = [censoring = outcome.censoring](RandomStream& stream) {
        const Numbers& range = censoring.followUp;
        const double end = range.empty() ? never : range[0] + (range[1] - range[0]) * stream.uniform();
        return censoring.dropoutHazard > 0 ? std::min(end, stream.exponential() / censoring.dropoutHazard) : end;
    };
    return model;
}

OutcomeModel drawnOutcomes(SurvivalModel model, EffectModel effectModel) {
    return [shared = std::make_shared<const SurvivalModel>(std::move(model)),
            effectModel](const Patients& patients, std::uint64_t seed, std::uint64_t trial) -> LatentOutcomes {
        std::vector<Fate> fates = drawFates(*shared, patients, seed, trial);
        if (effectModel == EffectModel::TimeScaling) {
            return scaledFrom(observeUnderHazards(fates, Arms(fates.size(), 0), {1}));
        }
        return [fates = std::move(fates)](const Arms& arms, const Numbers& effects) {
            return observeUnderHazards(fates, arms, effects);
        };
    };
}

OutcomeModel recordedOutcomes(Outcomes underControl) {
    return [cohort = std::move(underControl)](const Patients& patients, std::uint64_t, std::uint64_t) {
        Outcomes drawn;
        for (const std::uint32_t row : patients.row) {
            drawn.time.push_back(cohort.time[row]);
            drawn.event.push_back(cohort.event[row]);
        }
        return scaledFrom(std::move(drawn));
    };
}

} // namespace evenhand
