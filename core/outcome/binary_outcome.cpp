#include "core/base/distributions.h"
#include "core/base/problem.h"
#include "core/base/random_stream.h"
#include "core/base/translation.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/overall_rate.h"
#include "core/outcome/response_kind.h"
#include "core/regression/models.h"
#include "core/study/key_visitor.h"
#include "core/tables/cell_text.h"

#include <algorithm>

namespace evenhand {

namespace {

double controlRateOf(const Outcome& outcome) {
    return std::get<BinaryOutcome>(outcome.parameters).controlRate;
}

double oddsOfRate(double rate) {
    return rate / (1 - rate);
}

/// A response or none. The latent value is the log odds plus logistic noise, and a patient responds if it is positive.
class BinaryKind final : public ResponseKind {
public:
    explicit BinaryKind(BetterOutcome direction)
        : ResponseKind({.defaults = BinaryOutcome(),
                        .key = "binary",
                        .name = "Binary",
                        .effectName = "odds ratio",
                        .effectAbbreviation = "OR",
                        .scaleName = "log odds ratio",
                        .isRatio = true,
                        .eventName = "response",
                        .columns = {OutcomeColumn::CodedResponse},
                        .mean = {.name = "Response rate",
                                 .differenceName = "risk difference",
                                 .ratioName = "risk ratio",
                                 .isShare = true},
                        .tests = {.plain = "proportions",
                                  .stratified = "proportions",
                                  .model = "logistic",
                                  .withMargin = "risk_difference",
                                  .exact = "fisher"},
                        .synopsis = {.name = "Response rate",
                                     .armValueName = "Rate",
                                     .armValueExample = "35%",
                                     .marginHint = "the largest loss in the rate that is acceptable, such as 10%"},
                        .suitsClusters = true},
                       direction) {}

    void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const override {
        keys.add(std::get<BinaryOutcome>(outcome.parameters), &BinaryOutcome::controlRate,
                 {.name = "control_rate",
                  .presence = Presence::AlwaysWritten,
                  .applies = std::holds_alternative<ModelPopulation>(population),
                  .rule = satisfying([](double rate) { return rate > 0 && rate < 1; },
                                     "The control rate must lie between 0 and 1. For 30%, write 0.3."),
                  .label = Text::tr("Control rate"),
                  .help = Text::tr("The chance of a response under control: for a patient whose variables have no "
                                   "effect, or over all patients if it is stated for them."),
                  .sweep = {"control_rate", {0.1, 0.2, 0.3, 0.5, 0.7}},
                  .isShare = true});
        declareSharedKeys(keys, outcome);
    }

    QString describe(const Outcome& outcome, const Population& population, double /*sd*/) const override {
        QString text = Text::tr("The outcome is binary.");
        if (std::holds_alternative<ModelPopulation>(population)) {
            const QString rate = outcome.statedFor == StatedFor::AllPatients
                                     ? Text::tr(" Under control, %1% of all patients respond.")
                                     : Text::tr(" Under control, and at levels with no effect, %1% respond.");
            text += rate.arg(100 * controlRateOf(outcome));
        }
        return text + describeSharedKeys(outcome);
    }

    OutcomeParameters parametersFrom(const StatedControl& control) const override {
        return BinaryOutcome{control.value};
    }

    std::optional<double> controlValueIn(const Outcome& outcome) const override { return controlRateOf(outcome); }

    double armValueAt(const Outcome& outcome, double effect) const override {
        const double odds = effect * oddsOfRate(controlRateOf(outcome));
        return odds / (1 + odds);
    }

    double effectGiving(const Outcome& outcome, double armValue) const override {
        const double control = controlRateOf(outcome);
        if (!(armValue > 0 && armValue < 1 && control > 0 && control < 1)) {
            throw InputError("", "Both rates must be above 0% and below 100%. Write a rate as 35% or as 0.35.");
        }
        return oddsOfRate(armValue) / oddsOfRate(control);
    }

    Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const override {
        const double rate = inverseLogit(OverallRate(scores).shiftFor(controlRateOf(outcome)));
        if (rate <= 0 || rate >= 1) {
            throw InputError("outcome.control_rate", "The effects of the factors and covariates are too large to give "
                                                     "this rate over all patients. Make them smaller.");
        }
        outcome.parameters = BinaryOutcome{rate};
        return outcome;
    }

    double meanResponseAt(double predictor) const override { return inverseLogit(predictor); }

    ModelFit fit(const ModelProblem& problem) const override { return fitLogistic(problem); }

    Numbers scoreVariances(const Outcomes& /*outcomes*/, const ModelFit& fit) const override {
        Numbers variances = fit.residuals;
        for (double& variance : variances) {
            const double chanceOfOther = std::abs(variance);
            variance = chanceOfOther * (1 - chanceOfOther);
        }
        return variances;
    }

    std::optional<size_t> eventsIn(const Outcomes& outcomes) const override {
        return static_cast<size_t>(std::ranges::count(outcomes.response, 1));
    }

    size_t informationIn(const Outcomes& outcomes) const override {
        return static_cast<size_t>(
            std::min(std::ranges::count(outcomes.response, 1), std::ranges::count(outcomes.response, 0)));
    }

    void imitate(Outcome& outcome, const Cohort& /*cohort*/, const CohortFit& fit,
                 const Numbers& risks) const override {
        const double logOdds = referencePredictorOf(fit, risks);
        outcome.parameters = BinaryOutcome{std::clamp(toDigits(inverseLogit(logOdds), 3), 0.001, 0.999)};
    }

private:
    double interceptOf(const Outcome& outcome) const override { return logit(controlRateOf(outcome)); }

    double drawNoise(PersonStream& stream, double /*sd*/) const override { return logit(stream.uniform()); }

    /// The noise is drawn from those of its values that agree with the recorded response.
    double latentValueOf(const RecordedResponse& recorded, PersonStream& stream) const override {
        const double side = recorded.response > 0 ? 1 : -1;
        const double chanceOfRecord = 1 / (1 + std::exp(-side * (recorded.controlPredictor + recorded.realEffect)));
        return recorded.controlPredictor - side * logit(stream.uniform() * chanceOfRecord);
    }

    void respond(Numbers& latentValues) const override {
        for (double& value : latentValues) {
            value = value > 0 ? 1 : 0;
        }
    }
};

} // namespace

const OutcomeKind& binaryKind(BetterOutcome better) {
    static const BinaryKind higher(BetterOutcome::Higher);
    static const BinaryKind lower(BetterOutcome::Lower);
    return better == BetterOutcome::Higher ? higher : lower;
}

} // namespace evenhand
