#include "core/outcome/survival_model.h"

#include "core/base/logarithms.h"
#include "core/base/random_stream.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/outcome_kind.h"

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <span>

namespace evenhand {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

/// What decides each patient's outcome, whatever the arm.
struct LatentEvents {
    Numbers cumulativeHazards; ///< The baseline cumulative hazard at which the event comes under control.
    Numbers censoringTimes;    ///< Empty if nobody is censored.
    Indices baselines;         ///< Empty if there is only one.
};

Numbers relativeRisksOf(const SurvivalModel& model, const Patients& patients) {
    Numbers risks(patients.size(), 1);
    for (size_t patient = 0; patient < risks.size() && !model.covariateEffects.empty(); ++patient) {
        risks[patient] = std::exp(summedEffect(model.covariateEffects, patients.covariates, patient));
    }
    for (size_t factor = 0; factor < model.levelHazardRatios.size(); ++factor) {
        for (size_t patient = 0; patient < risks.size(); ++patient) {
            risks[patient] *= model.levelHazardRatios[factor][patients.factors[factor].levels[patient]];
        }
    }
    return risks;
}

LatentEvents drawLatentEvents(const SurvivalModel& model, const Patients& patients, std::uint64_t seed,
                              std::uint64_t trial) {
    const std::uint64_t origin = PersonStream::originOf({seed, "survival"}, trial);
    LatentEvents latents{.cumulativeHazards = Numbers(patients.size()),
                         .baselines = valuesAt(model.stratumOfRow, patients.row)};
    Numbers& hazards = latents.cumulativeHazards;
    for (size_t patient = 0; patient < hazards.size(); ++patient) {
        hazards[patient] = PersonStream(origin, patients.person[patient]).uniform();
    }
    takeLogarithms(hazards);
    const Numbers risks = relativeRisksOf(model, patients);
    for (size_t patient = 0; patient < hazards.size(); ++patient) {
        hazards[patient] /= -risks[patient];
    }
    if (model.drawCensoringTime) {
        latents.censoringTimes.resize(patients.size());
        for (size_t patient = 0; patient < hazards.size(); ++patient) {
            PersonStream stream(origin, patients.person[patient]);
            stream.wideBits(); // The first number was the event's.
            latents.censoringTimes[patient] = model.drawCensoringTime(stream);
        }
    }
    return latents;
}

/// The factor by which a bias or trend divides the hazard.
double gainOf(std::span<const double> shifts, size_t patient) {
    return shifts.empty() ? 1 : std::exp(shifts[patient]);
}

Outcomes observeUnderHazards(const SurvivalModel& model, const LatentEvents& latents, std::span<const Arm> arms,
                             const Numbers& hazardRatios, std::span<const double> shifts) {
    Numbers inverses(hazardRatios.size());
    std::ranges::transform(hazardRatios, inverses.begin(), [](double ratio) { return 1 / ratio; });

    Outcomes outcomes{latents.cumulativeHazards, std::vector<std::uint8_t>(arms.size(), 1)};
    const std::span times(outcomes.time);
    for (size_t patient = 0; patient < times.size(); ++patient) {
        times[patient] *= inverses[arms[patient]];
    }
    for (size_t patient = 0; patient < shifts.size(); ++patient) {
        times[patient] *= gainOf(shifts, patient);
    }
    if (latents.baselines.empty()) {
        model.baselines.front().turnIntoTimes(times);
    }
    for (size_t patient = 0; patient < latents.baselines.size(); ++patient) {
        times[patient] = model.baselines[latents.baselines[patient]].timeAt(times[patient]);
    }
    const std::span events(outcomes.event);
    const std::span ends(latents.censoringTimes);
    for (size_t patient = 0; patient < ends.size(); ++patient) {
        events[patient] = times[patient] <= ends[patient] ? 1 : 0;
        times[patient] = std::min(times[patient], ends[patient]);
    }
    return outcomes;
}

/// The value that has so many before it. Comparisons are slow because of mispredicted branches, so the values are first
/// narrowed down by counting them in bins.
double valueOfRank(Numbers values, size_t rank) {
    constexpr size_t bins = 128;
    const double highest = Eigen::Map<const Eigen::ArrayXd>(values.data(), std::ssize(values)).maxCoeff();
    if (const double scale = (bins - 1) / highest; scale > 0 && std::isfinite(scale)) {
        std::array<size_t, bins> counts{};
        for (const double value : values) {
            ++counts[static_cast<unsigned>(value * scale)];
        }
        unsigned bin = 0;
        for (; rank >= counts[bin]; ++bin) {
            rank -= counts[bin];
        }
        size_t kept = 0;
        for (const double value : values) {
            values[kept] = value;
            kept += static_cast<unsigned>(value * scale) == bin ? 1 : 0;
        }
        values.resize(kept);
    }
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(rank));
    return values[rank];
}

LatentOutcomes scaledFrom(Outcomes underControl) {
    return [underControl = std::move(underControl)](const Arms& arms, const Numbers& effects, const Numbers& shifts) {
        Outcomes outcomes = underControl;
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            outcomes.time[patient] /= effects[arms[patient]] / gainOf(shifts, patient);
        }
        return outcomes;
    };
}

} // namespace

SurvivalModel statedSurvivalModel(const ModelPopulation& population, const SurvivalOutcome& outcome) {
    SurvivalModel model;
    for (const ModelFactor& factor : population.factors) {
        model.levelHazardRatios.push_back(factor.effects.empty() ? Numbers(factor.levels.size(), 1) : factor.effects);
    }
    model.covariateEffects = statedEffectsOf(population.covariates, outcomeKindOf(Outcome{outcome}));
    model.baselines.emplace_back(*outcome.baseline);
    if (outcome.censoring == Censoring()) {
        return model;
    }
    model.drawCensoringTime = [range = outcome.censoring.followUp,
                               dropout = outcome.censoring.hazardOfDropout()](PersonStream& stream) {
        const double end = range.empty() ? never : range[0] + (range[1] - range[0]) * stream.uniform();
        return dropout > 0 ? std::min(end, stream.exponential() / dropout) : end;
    };
    return model;
}

OutcomeModel drawnOutcomes(SurvivalModel model, EffectModel effectModel) {
    return [shared = std::make_shared<const SurvivalModel>(std::move(model)),
            effectModel](const Patients& patients, std::uint64_t seed, std::uint64_t trial) -> LatentOutcomes {
        LatentEvents latents = drawLatentEvents(*shared, patients, seed, trial);
        if (effectModel == EffectModel::TimeScaling) {
            return scaledFrom(observeUnderHazards(*shared, latents, Arms(patients.size(), 0), {1}, {}));
        }
        return [&drawnFrom = *shared, latents = std::move(latents)](const Arms& arms, const Numbers& effects,
                                                                    const Numbers& shifts) {
            return observeUnderHazards(drawnFrom, latents, arms, effects, shifts);
        };
    };
}

OutcomeModel recordedOutcomes(Outcomes underControl) {
    return [cohort = std::move(underControl)](const Patients& patients, std::uint64_t, std::uint64_t) {
        return scaledFrom(cohort.subset(patients.row));
    };
}

Outcomes censoredAt(const AnalysisLook& look, Outcomes outcomes, const Patients& patients) {
    const size_t n = outcomes.time.size();
    double analysis = look.time.value_or(never);
    if (look.events) {
        Numbers dates(n);
        size_t events = 0;
        for (size_t patient = 0; patient < n; ++patient) {
            dates[events] = patients.entryTimeOf(patient) + outcomes.time[patient];
            events += outcomes.event[patient];
        }
        dates.resize(events);
        if (const size_t target = look.partOf(patientsAtLook(*look.events, n)); target <= events) {
            analysis = valueOfRank(std::move(dates), target - 1);
        }
    }
    size_t entered = n;
    while (entered > 0 && patients.entryTimeOf(entered - 1) > analysis) {
        --entered;
    }
    outcomes.time.resize(entered);
    outcomes.event.resize(entered);
    double latest = entered < n ? analysis : 0;
    const std::span times(outcomes.time);
    const std::span events(outcomes.event);
    const std::span entries(patients.entryTimes);
    for (size_t patient = 0; patient < entered; ++patient) {
        const double entry = entries.empty() ? 0 : entries[patient];
        const double date = entry + times[patient];
        const bool isKnown = date <= analysis;
        latest = std::max(latest, date);
        times[patient] =
            std::array{analysis - entry, times[patient]}[isKnown ? 1 : 0]; // A branch would often be mispredicted.
        events[patient] &= static_cast<std::uint8_t>(isKnown);
    }
    outcomes.duration = std::min(latest, analysis);
    return outcomes;
}

} // namespace evenhand
