#include "core/base/problem.h"
#include "core/base/solvers.h"
#include "core/base/translation.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/hazard_curve.h"
#include "core/outcome/outcome_kind.h"
#include "core/outcome/survival_description.h"
#include "core/outcome/survival_imitation.h"
#include "core/outcome/survival_keys.h"
#include "core/outcome/tallies.h"
#include "core/regression/models.h"
#include "core/regression/proportional_hazards.h"

#include <algorithm>

namespace evenhand {

namespace {

SurvivalOutcome& survivalIn(Outcome& outcome) {
    return std::get<SurvivalOutcome>(outcome.parameters);
}

const SurvivalOutcome& survivalIn(const Outcome& outcome) {
    return std::get<SurvivalOutcome>(outcome.parameters);
}

const WeibullBaseline* weibullOf(const Outcome& outcome) {
    const std::optional<Baseline>& baseline = survivalIn(outcome).baseline;
    return baseline ? std::get_if<WeibullBaseline>(&*baseline) : nullptr;
}

/// The effect divides the median by itself to this power.
double medianPowerOf(const Outcome& outcome) {
    return survivalIn(outcome).effectModel == EffectModel::Hazards ? 1 / weibullOf(outcome)->shape : 1;
}

/// The effect multiplies the hazard by itself to this power.
double hazardPowerOf(const Outcome& outcome) {
    return medianPowerOf(outcome) * weibullOf(outcome)->shape;
}

/// The time to an event, which may be censored.
class SurvivalKind final : public OutcomeKind {
public:
    SurvivalKind()
        : OutcomeKind({.defaults = SurvivalOutcome(),
                       .key = "survival",
                       .name = "Survival",
                       .effectName = "hazard ratio",
                       .effectAbbreviation = "HR",
                       .scaleName = "log hazard ratio",
                       .isRatio = true,
                       .benefitSign = -1,
                       .directionOfBenefit = "A hazard ratio below 1 is a benefit.",
                       .bestRiskGroup = "lowest risk",
                       .eventName = "event",
                       .informationUnit = "events",
                       .columns = {OutcomeColumn::Time, OutcomeColumn::Event},
                       .tests = {.plain = "logrank", .stratified = "logrank", .model = "cox", .withMargin = "cox"},
                       .synopsis = {.name = "Survival",
                                    .armValueName = "Median or event rate",
                                    .armValueExample = "20 or 12%",
                                    .marginHint = "the largest hazard ratio that is acceptable, such as 1.3",
                                    .marginIsRatio = true},
                       .usesRiskSets = true,
                       .addsUpRows = true,
                       .remedyForTies = "Draw new outcomes from the fitted model.",
                       .noteOnCentreEffects =
                           "A centre's effect scales the recorded times, and their censoring too. For an "
                           "effect on the hazard, draw new outcomes from the fitted model."}) {}

    void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const override {
        declareSurvivalKeys(keys, survivalIn(outcome), population);
    }

    void check(Checker& check, const Outcome& outcome, const Population& population) const override {
        checkSurvivalKeys(check, survivalIn(outcome), population);
    }

    void completeForModel(Outcome& outcome) const override { survivalIn(outcome).baseline = WeibullBaseline{2}; }

    void keepTrialParameters(Outcome& outcome, const Outcome& old, const Population& before,
                             const Population& now) const override {
        SurvivalOutcome& survival = survivalIn(outcome);
        const Timing& timing = survivalIn(old).timing;
        // Other patients may use another unit of time, so only the target of events is kept for them.
        survival.timing = isSameSource(before, now) ? timing : Timing{.targetEvents = timing.targetEvents};
        const bool keepsEffectModel = std::holds_alternative<FilePopulation>(now) && !reusesRecordedOutcomes(before);
        survival.effectModel = keepsEffectModel ? survivalIn(old).effectModel : EffectModel::Hazards;
    }

    Names changesOfTrialParameters(const Outcome& old, const Outcome& now) const override {
        Names sentences;
        if (survivalIn(old).timing != survivalIn(now).timing) {
            sentences.emplace_back("The accrual period and the time of analysis were cleared, because these patients "
                                   "may count time in another unit.");
        }
        if (const EffectModel model = survivalIn(now).effectModel; model != survivalIn(old).effectModel) {
            sentences.emplace_back(model == EffectModel::Hazards ? "The treatment now multiplies the hazard."
                                                                 : "The treatment now scales the survival times.");
        }
        return sentences;
    }

    void suitSampling(Outcome& outcome, const Population& population) const override {
        survivalIn(outcome).effectModel =
            reusesRecordedOutcomes(population) ? EffectModel::TimeScaling : EffectModel::Hazards;
    }

    QString describe(const Outcome& outcome, const Population& /*population*/, double /*sd*/) const override {
        return describeSurvival(survivalIn(outcome), outcome.statedFor);
    }

    QString describeEffectWithinStrata(double stated, double within) const override {
        return Text::tr("The hazard ratio of %1 is for all patients together. Among patients with the same factors it "
                        "is %2, so this analysis has more power than a formula gives for %1.")
            .arg(stated)
            .arg(within, 0, 'f', 3);
    }

    OutcomeParameters parametersFrom(const StatedControl& control) const override {
        const WeibullBaseline baseline = control.by
                                             ? WeibullBaseline{.eventRate = ShareByTime{control.value, *control.by}}
                                             : WeibullBaseline{.median = control.value};
        return SurvivalOutcome{.baseline = baseline, .censoring = {.dropout = control.dropout}};
    }

    std::optional<double> controlValueIn(const Outcome& outcome) const override {
        const WeibullBaseline* weibull = weibullOf(outcome);
        if (!weibull) {
            return std::nullopt;
        }
        return weibull->eventRate ? weibull->eventRate->share : weibull->median;
    }

    bool armValueIsShare(const Outcome& outcome) const override {
        return weibullOf(outcome) && weibullOf(outcome)->eventRate;
    }

    double armValueAt(const Outcome& outcome, double effect) const override {
        const WeibullBaseline& weibull = *weibullOf(outcome);
        if (weibull.eventRate) {
            return -std::expm1(-weibull.eventRate->cumulativeHazard() * std::pow(effect, hazardPowerOf(outcome)));
        }
        return weibull.median / std::pow(effect, medianPowerOf(outcome));
    }

    double effectGiving(const Outcome& outcome, double armValue) const override {
        const WeibullBaseline& weibull = *weibullOf(outcome);
        if (const std::optional<ShareByTime>& rate = weibull.eventRate) {
            if (!(std::min(armValue, rate->share) > 0 && std::max(armValue, rate->share) < 1 && weibull.shape > 0)) {
                throw InputError("", "Both event rates must be above 0% and below 100%.");
            }
            return std::pow(-std::log1p(-armValue) / rate->cumulativeHazard(), 1 / hazardPowerOf(outcome));
        }
        if (!(armValue > 0 && weibull.median > 0 && weibull.shape > 0)) {
            throw InputError("", "Both medians must be above 0.");
        }
        return std::pow(weibull.median / armValue, 1 / medianPowerOf(outcome));
    }

    OutcomeSource sourceFor(const ModelPopulation& population, const Outcome& outcome) const override {
        return {.draw = drawnOutcomes(statedSurvivalModel(population, survivalIn(outcome)),
                                      survivalIn(outcome).effectModel)};
    }

    OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& outcome,
                            const Cancellation& cancellation) const override {
        if (informationIn(cohort.outcomes) == 0) {
            throw InputError("population.event", "No patient has the event, so no trial could show an effect. Check "
                                                 "the column and the values that mean the event.");
        }
        const bool drawsAnew = file.sampling == Sampling::Model;
        if (!drawsAnew && cohort.armCount == 1) {
            return {.draw = recordedOutcomes(cohort.outcomes)};
        }
        const CohortFit fit = fitCohort(cohort, *this, namesOf(file.factors), cancellation);
        return {.draw = drawsAnew ? drawnOutcomes(fittedSurvivalModel(cohort, fit), survivalIn(outcome).effectModel)
                                  : recordedOutcomes(outcomesUnderControl(cohort, fit.armEffects)),
                .notes = notesOnSimulatingFrom(fit, *this)};
    }

    Outcomes observe(Outcomes complete, const Patients& patients, const AnalysisLook& look) const override {
        if (patients.entryTimes.empty() && !look.time && !look.events) {
            return complete;
        }
        return censoredAt(look, std::move(complete), patients);
    }

    /// Multiplies the baseline hazard, so that all patients together have the stated event rate, or else the median.
    Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const override {
        const ShareByTime stated =
            armValueIsShare(outcome) ? *weibullOf(outcome)->eventRate : ShareByTime{.share = 0.5};
        std::vector<Tally> risks = talliesOf(scores);
        for (Tally& risk : risks) {
            risk.value = std::exp(risk.value) * stated.cumulativeHazard();
        }
        const auto excessSurvivors = [&](double logMultiplier) {
            const double multiplier = std::exp(logMultiplier);
            double survivors = 0;
            for (const Tally& risk : risks) {
                survivors += risk.count * std::exp(-multiplier * risk.value);
            }
            return survivors / static_cast<double>(scores.size()) - (1 - stated.share);
        };
        const auto [lowest, highest] = std::ranges::minmax(scores);
        const double multiplier = std::exp(rootBetween(excessSurvivors, -highest, -lowest));
        if (auto* weibull = std::get_if<WeibullBaseline>(&*survivalIn(outcome).baseline)) {
            *weibull = {medianOf(*weibull) / std::pow(multiplier, 1 / weibull->shape), weibull->shape};
        } else {
            for (double& hazard : std::get<PiecewiseBaseline>(*survivalIn(outcome).baseline).hazards) {
                hazard *= multiplier;
            }
        }
        return outcome;
    }

    ModelFit fit(const ModelProblem& problem) const override { return fitCox(problem); }

    Numbers scoreVariances(const Outcomes& outcomes, const ModelFit& fit) const override {
        Numbers expectedEvents(outcomes.size());
        std::ranges::transform(outcomes.event, fit.residuals, expectedEvents.begin(), std::minus());
        return expectedEvents;
    }

    std::vector<ChiSquaredTest> testsOfProportionalHazards(const ModelProblem& problem, const ModelFit& fit,
                                                           const std::vector<size_t>& variableOfTerm,
                                                           size_t variables) const override {
        return testProportionalHazards(problem, fit, variableOfTerm, variables);
    }

    std::optional<size_t> eventsIn(const Outcomes& outcomes) const override { return informationIn(outcomes); }

    size_t informationIn(const Outcomes& outcomes) const override {
        return static_cast<size_t>(std::ranges::count(outcomes.event, 1));
    }

    void imitate(Outcome& outcome, const Cohort& cohort, const CohortFit& fit, const Numbers& risks) const override {
        Numbers logRisks = risks;
        for (size_t row = 0; row < cohort.size; ++row) {
            logRisks[row] += std::log(fit.armEffects[cohort.arms[row]]);
        }
        survivalIn(outcome).baseline = fittedBaseline(cohort.outcomes, logRisks);
        survivalIn(outcome).censoring = fittedCensoring(cohort.outcomes);
    }
};

} // namespace

const OutcomeKind& survivalKind() {
    static const SurvivalKind kind;
    return kind;
}

} // namespace evenhand
