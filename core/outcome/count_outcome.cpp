#include "core/base/checker.h"
#include "core/base/random_stream.h"
#include "core/base/translation.h"
#include "core/base/value.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/directed_kind.h"
#include "core/outcome/event_rates.h"
#include "core/outcome/negative_binomial.h"
#include "core/outcome/stated_effects.h"
#include "core/regression/models.h"
#include "core/study/key_visitor.h"
#include "core/tables/cell_text.h"

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

const CountOutcome& countIn(const Outcome& outcome) {
    return std::get<CountOutcome>(outcome.parameters);
}

/// What decides a patient's count, whatever the arm.
struct LatentCount {
    double exposure;
    double chance; ///< The count is this quantile of its distribution, so a higher rate never gives fewer events.
};

using LatentCountOf = std::function<LatentCount(const Patients&, size_t patient, PersonStream&)>;

/// `predict` gives the log rates under control. `benefitSign` turns a better prognosis into a change of the log rate.
OutcomeModel countsFrom(Predictors predict, LatentCountOf latentOf, double dispersion, int benefitSign) {
    return [predict = std::move(predict), latentOf = std::move(latentOf), dispersion,
            benefitSign](const Patients& patients, std::uint64_t seed, std::uint64_t trial) {
        const std::uint64_t origin = PersonStream::originOf({seed, "response"}, trial);
        Numbers means = predict(patients);
        Outcomes latent;
        for (size_t patient = 0; patient < means.size(); ++patient) {
            PersonStream stream(origin, patients.person[patient]);
            const auto [exposure, chance] = latentOf(patients, patient, stream);
            means[patient] = exposure * std::exp(means[patient]);
            latent.exposure.push_back(exposure);
            latent.response.push_back(chance);
        }
        return LatentOutcomes([latent = std::move(latent), means = std::move(means), dispersion,
                               benefitSign](const Arms& arms, const Numbers& effects, const Numbers& shifts) {
            Outcomes outcomes = latent;
            for (size_t patient = 0; patient < arms.size(); ++patient) {
                const double bias = shifts.empty() ? 1 : std::exp(benefitSign * shifts[patient]);
                const NegativeBinomial count{means[patient] * effects[arms[patient]] * bias, dispersion};
                outcomes.response[patient] = count.quantile(latent.response[patient]);
            }
            return outcomes;
        });
    };
}

double meanOf(const Numbers& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// A negative binomial number of events, in the time for which a patient is observed.
class CountKind final : public DirectedKind {
public:
    explicit CountKind(BetterOutcome direction)
        : DirectedKind(
              withDirection({.defaults = CountOutcome(),
                             .key = "count",
                             .name = "Count",
                             .effectName = "rate ratio",
                             .effectAbbreviation = "RR",
                             .scaleName = "log rate ratio",
                             .isRatio = true,
                             .isCollapsible = true,
                             .eventName = "event",
                             .columns = {OutcomeColumn::Count, OutcomeColumn::Exposure},
                             .tests = {.plain = "negative_binomial",
                                       .stratified = "negative_binomial",
                                       .model = "negative_binomial",
                                       .withMargin = "negative_binomial"},
                             .synopsis = {.name = "Event count",
                                          .armValueName = "Events a year",
                                          .armValueExample = "1.2",
                                          .marginHint = "the worst rate ratio that is acceptable, such as 1.25",
                                          .marginIsRatio = true},
                             .strataAreTerms = true,
                             .addsUpRows = true},
                            direction, "event rate")) {}

    void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const override {
        auto& count = std::get<CountOutcome>(outcome.parameters);
        const bool isModel = std::holds_alternative<ModelPopulation>(population);
        // A silent default for any of these three could make the trial look better than it is.
        const Presence presence = isModel ? Presence::Required : Presence::WrittenIfChanged;
        keys.add(count, &CountOutcome::controlRate,
                 {.name = "control_rate",
                  .presence = presence,
                  .applies = isModel,
                  .rule = within(1e-9, 1e6, "The control rate"),
                  .label = Text::tr("Control rate"),
                  .help = Text::tr("The mean number of events in a unit of time under control: for a patient whose "
                                   "variables have no effect, or over all patients if it is stated for them."),
                  .sweep = {"control_rate", multiplesOf(count.controlRate, {0.5, 0.75, 1, 1.5, 2})}});
        keys.add(count, &CountOutcome::dispersion,
                 {.name = "dispersion",
                  .presence = presence,
                  .applies = isModel,
                  .rule = within(0, 100, "The dispersion"),
                  .label = Text::tr("Dispersion"),
                  .help = Text::tr("A count with the mean m has the variance m + dispersion × m². With 0, it is a "
                                   "Poisson count. R's theta is 1 divided by the dispersion."),
                  .sweep = {"dispersion", {0, 0.25, 0.5, 1, 2}}});
        keys.add(count, &CountOutcome::followUp,
                 {.name = "follow_up",
                  .presence = presence,
                  .applies = isModel,
                  .rule = within(1e-6, 1e9, "The follow-up"),
                  .label = Text::tr("Follow-up"),
                  .help = Text::tr("The time for which each patient's events are counted, unless they drop out."),
                  .sweep = {"follow_up", multiplesOf(count.followUp, {0.5, 0.75, 1, 1.5, 2})}});
        keys.add(
            count, &CountOutcome::dropoutHazard,
            {.name = "dropout_hazard",
             .applies = isModel,
             .rule = within(0, 1e6, "The hazard of dropout"),
             .label = Text::tr("Dropout hazard"),
             .help = Text::tr("The rate at which patients leave, per unit of time. Their events until then count."),
             .sweep = {"dropout_hazard", multiplesOf(1 / count.followUp, {0, 0.1, 0.2, 0.4})}});
        declareSharedKeys(keys, outcome, Presence::AlwaysWritten);
    }

    QString describe(const Outcome& outcome, const Population& population, double /*sd*/) const override {
        QString text = Text::tr("The outcome is a negative binomial count of events.");
        if (std::holds_alternative<ModelPopulation>(population)) {
            const CountOutcome& count = countIn(outcome);
            text +=
                (outcome.statedFor == StatedFor::AllPatients
                     ? Text::tr(" Under control, the rate of all patients is %1, and the dispersion is %2.")
                     : Text::tr(
                           " Under control, and at levels with no effect, the rate is %1 and the dispersion is %2."))
                    .arg(count.controlRate)
                    .arg(count.dispersion);
            text += Text::tr(" The follow-up is %1, and the hazard of dropout is %2.")
                        .arg(count.followUp)
                        .arg(count.dropoutHazard);
        }
        return text + describeSharedKeys(outcome);
    }

    OutcomeParameters parametersFrom(const StatedControl& control) const override {
        constexpr int digits = 4;
        const double dropoutHazard = control.dropout ? control.dropout->cumulativeHazard() / control.dropout->by : 0;
        return CountOutcome{control.value, control.dispersion, control.followUp, toDigits(dropoutHazard, digits)};
    }

    std::optional<double> controlValueIn(const Outcome& outcome) const override { return countIn(outcome).controlRate; }

    double armValueAt(const Outcome& outcome, double effect) const override {
        return effect * countIn(outcome).controlRate;
    }

    double effectGiving(const Outcome& outcome, double armValue) const override {
        if (!(armValue > 0 && countIn(outcome).controlRate > 0)) {
            throw InputError("", "Both rates must be above 0.");
        }
        return armValue / countIn(outcome).controlRate;
    }

    Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const override {
        const MixedRates mixed(scores);
        auto& count = std::get<CountOutcome>(outcome.parameters);
        if (mixed.dispersion > count.dispersion) {
            throw InputError(
                "outcome.dispersion",
                fmt::format("The factors, covariates and centres alone give a dispersion of {:.3g}, so that "
                            "of all patients cannot be {}. Give a larger dispersion, or smaller effects.",
                            mixed.dispersion, count.dispersion));
        }
        count.controlRate /= mixed.rate;
        count.dispersion = (count.dispersion - mixed.dispersion) / (1 + mixed.dispersion);
        return outcome;
    }

    OutcomeSource sourceFor(const ModelPopulation& population, const Outcome& outcome) const override {
        const CountOutcome& count = countIn(outcome);
        const Predictors predict = [effects = StatedEffects(population, *this, std::log(count.controlRate))](
                                       const Patients& patients) { return effects.predictorsOf(patients); };
        const auto latentOf = [count](const Patients&, size_t, PersonStream& stream) {
            const double chance = stream.uniform();
            const double dropout = count.dropoutHazard > 0 ? stream.exponential() / count.dropoutHazard : HUGE_VAL;
            return LatentCount{std::min(count.followUp, dropout), chance};
        };
        return {.draw = countsFrom(predict, latentOf, count.dispersion, benefitSign),
                .controlPredictors = predict,
                .shape = {.dispersion = count.dispersion, .meanExposure = meanExposureOf(count)}};
    }

    OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& /*outcome*/,
                            const Cancellation& cancellation) const override {
        requireVariedResponses(cohort);
        const CohortFit fit = fitCohort(cohort, *this, namesOf(file.factors), cancellation);
        const Numbers& exposures = cohort.outcomes.exposure;
        // A recorded outcome is kept by drawing only the chances that give it in the patient's real arm.
        std::vector<Interval> chances(cohort.size, {0, 1});
        for (size_t row = 0; row < cohort.size && file.sampling != Sampling::Model; ++row) {
            const double rate = std::exp(fit.controlPredictors[row]) * fit.armEffects[cohort.arms[row]];
            const NegativeBinomial real{rate * exposures[row], fit.dispersion};
            const double count = cohort.outcomes.response[row];
            chances[row] = {real.chanceUpTo(count - 1), real.chanceUpTo(count)};
        }
        const auto latentOf = [exposures, chances](const Patients& patients, size_t patient, PersonStream& stream) {
            const auto [lowest, highest] = chances[patients.row[patient]];
            return LatentCount{exposures[patients.row[patient]], lowest + stream.uniform() * (highest - lowest)};
        };
        Names notes = notesOnSimulatingFrom(fit, *this);
        notes.push_back(fmt::format("The dispersion comes from the file: {:.3g}, given the factors.", fit.dispersion));
        return {.draw = countsFrom(controlPredictorsOf(fit), latentOf, fit.dispersion, benefitSign),
                .controlPredictors = controlPredictorsOf(fit),
                .notes = notes,
                .shape = {.dispersion = fit.dispersion, .meanExposure = meanOf(exposures)}};
    }

    ModelFit fit(const ModelProblem& problem) const override { return fitNegativeBinomial(problem); }

    Numbers scoreVariances(const Outcomes& /*outcomes*/, const ModelFit& fit) const override { return fit.weights; }

    std::optional<size_t> eventsIn(const Outcomes& outcomes) const override {
        size_t events = 0;
        for (const std::uint32_t patient : outcomes.observed()) {
            events += static_cast<size_t>(outcomes.response[patient]);
        }
        return events;
    }

    size_t informationIn(const Outcomes& outcomes) const override {
        return std::min(*eventsIn(outcomes), outcomes.size());
    }

    void imitate(Outcome& outcome, const Cohort& cohort, const CohortFit& fit, const Numbers& risks) const override {
        outcome.parameters = CountOutcome{.controlRate = toDigits(std::exp(referencePredictorOf(fit, risks)), 3),
                                          .dispersion = toDigits(fit.dispersion, 3),
                                          .followUp = toDigits(meanOf(cohort.outcomes.exposure), 3)};
    }
};

} // namespace

const OutcomeKind& countKind(BetterOutcome better) {
    static const CountKind higher(BetterOutcome::Higher);
    static const CountKind lower(BetterOutcome::Lower);
    return better == BetterOutcome::Higher ? higher : lower;
}

} // namespace evenhand
