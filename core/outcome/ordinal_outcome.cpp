#include "core/base/checker.h"
#include "core/base/distributions.h"
#include "core/base/limits.h"
#include "core/base/random_stream.h"
#include "core/base/translation.h"
#include "core/base/value.h"
#include "core/outcome/category_shares.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/directed_kind.h"
#include "core/outcome/overall_rate.h"
#include "core/outcome/stated_effects.h"
#include "core/regression/models.h"
#include "core/study/key_visitor.h"
#include "core/tables/cell_text.h"

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

const OrdinalOutcome& ordinalIn(const Outcome& outcome) {
    return std::get<OrdinalOutcome>(outcome.parameters);
}

/// A patient's latent value is their predictor plus logistic noise. The response is the number of cutpoints below it.
/// For each row of a data file, `ranges` has the noise's quantiles that give the recorded category. It may be empty.
OutcomeModel categoriesFrom(Predictors predict, Numbers cutpoints, std::vector<Interval> ranges = {}) {
    return [predict = std::move(predict), cutpoints = std::move(cutpoints),
            ranges = std::move(ranges)](const Patients& patients, std::uint64_t seed, std::uint64_t trial) {
        const std::uint64_t origin = PersonStream::originOf({seed, "response"}, trial);
        Numbers latent = predict(patients);
        for (size_t patient = 0; patient < latent.size(); ++patient) {
            const Interval range = ranges.empty() ? Interval{0, 1} : ranges[patients.row[patient]];
            const double chance = PersonStream(origin, patients.person[patient]).uniform();
            latent[patient] += logit(range.lower + chance * (range.upper - range.lower));
        }
        return LatentOutcomes([cutpoints, latent = std::move(latent)](const Arms& arms, Numbers effects,
                                                                      const Numbers& shifts) {
            for (double& effect : effects) {
                effect = std::log(effect);
            }
            Outcomes outcomes{.response = Numbers(arms.size())};
            for (size_t patient = 0; patient < arms.size(); ++patient) {
                const double value = latent[patient] + effects[arms[patient]] + (shifts.empty() ? 0 : shifts[patient]);
                outcomes.response[patient] = static_cast<double>(
                    std::ranges::count_if(cutpoints, [value](double cutpoint) { return cutpoint < value; }));
            }
            return outcomes;
        });
    };
}

/// Ordered categories under proportional odds. A response counts the categories from the worst, which is 0. So a
/// positive estimate or statistic is a benefit, whichever end of the scale is better.
class OrdinalKind final : public DirectedKind {
public:
    explicit OrdinalKind(BetterOutcome direction)
        : DirectedKind({.defaults = OrdinalOutcome(),
                        .key = "ordinal",
                        .name = "Ordinal",
                        .effectName = "odds ratio",
                        .effectAbbreviation = "OR",
                        .scaleName = "log odds ratio",
                        .isRatio = true,
                        .better = direction,
                        .directionOfBenefit = "An odds ratio above 1 is a benefit.",
                        .bestRiskGroup = "best categories",
                        .columns = {OutcomeColumn::Category},
                        .tests = {.plain = "wilcoxon",
                                  .stratified = "proportional_odds",
                                  .model = "proportional_odds",
                                  .withMargin = "proportional_odds"},
                        .synopsis = {.name = "Ordinal scale",
                                     .marginHint = "the lowest odds ratio that is acceptable, such as 0.8",
                                     .strengthIsBelowOne = true,
                                     .marginIsRatio = true},
                        .strataAreTerms = true}) {}

    void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const override {
        auto& ordinal = std::get<OrdinalOutcome>(outcome.parameters);
        keys.add(
            ordinal, &OrdinalOutcome::categories,
            {.name = "categories",
             .type = KeyType::LabelList,
             .label = Text::tr("Categories"),
             .help = Text::tr("Their names from the lowest to the highest, with commas or semicolons between them."),
             .placeholder = Text::tr("numbers, in their order")});
        keys.add(ordinal, &OrdinalOutcome::shares,
                 {.name = "shares",
                  .applies = std::holds_alternative<ModelPopulation>(population),
                  .rule = within(0, limits::hugeValue, "A category's share"),
                  .label = Text::tr("Control shares"),
                  .help = Text::tr("The share of each category under control, from the lowest to the highest. "
                                   "Percentages and counts both work."),
                  .isShare = true});
        declareSharedKeys(keys, outcome);
    }

    void check(Checker& check, const Outcome& outcome, const Population& population) const override {
        DirectedKind::check(check, outcome, population);
        const auto& [categories, shares] = ordinalIn(outcome);
        check.distinct(categories, "outcome.categories");
        check.atMost(categories.size(), limits::listLength, "outcome.categories", "categories");
        if (!std::holds_alternative<ModelPopulation>(population) ||
            !check.require(categories.empty() || categories.size() == shares.size(), "outcome.shares",
                           fmt::format("There are {} categories and {}. Give one share for each category.",
                                       categories.size(), counted(shares.size(), "share")))) {
            return;
        }
        check.atMost(shares.size(), limits::listLength, "outcome.shares", "shares");
        check.require(std::ranges::count_if(shares, [](double share) { return share > 0; }) >= 2, "outcome.shares",
                      "Give the control arm's shares. At least two categories need a share above 0.");
    }

    void completeForModel(Outcome& outcome) const override {
        outcome.parameters = OrdinalOutcome{.shares = {25, 25, 25, 25}};
    }

    void keepTrialParameters(Outcome& outcome, const Outcome& old, const Population& before,
                             const Population& now) const override {
        if (std::holds_alternative<FilePopulation>(before) && std::holds_alternative<FilePopulation>(now)) {
            outcome.parameters = old.parameters;
        }
    }

    QString describe(const Outcome& outcome, const Population& population, double /*sd*/) const override {
        QString text = Text::tr("The outcome is ordinal, and each odds ratio is of a better category.");
        if (std::holds_alternative<ModelPopulation>(population)) {
            text += (outcome.statedFor == StatedFor::AllPatients
                         ? Text::tr(" Under control, the shares of all patients are %1.")
                         : Text::tr(" Under control, and at levels with no effect, the shares are %1."))
                        .arg(QString::fromStdString(sharesInWords(ordinalIn(outcome))));
        }
        return text + describeSharedKeys(outcome);
    }

    OutcomeParameters parametersFrom(const StatedControl& control) const override { return control.categories; }

    Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const override {
        const OverallRate betterThanZero(scores);
        Numbers cutpoints = cutpointsOf(worstFirst(ordinalIn(outcome).shares, *better));
        for (double& cutpoint : cutpoints) {
            cutpoint = std::isinf(cutpoint) ? cutpoint : -betterThanZero.shiftFor(inverseLogit(-cutpoint));
        }
        const Numbers shares = sharesAfter(cutpoints, 0);
        const auto isPresent = [](double share) { return share > 0; };
        if (std::ranges::count_if(shares, isPresent) < std::ranges::count_if(ordinalIn(outcome).shares, isPresent)) {
            throw InputError("outcome.shares", "The effects of the factors and covariates are too large to give these "
                                               "shares over all patients. Make them smaller.");
        }
        std::get<OrdinalOutcome>(outcome.parameters).shares = worstFirst(shares, *better);
        return outcome;
    }

    OutcomeSource sourceFor(const ModelPopulation& population, const Outcome& outcome) const override {
        const Predictors predict = [effects = StatedEffects(population, *this, 0)](const Patients& patients) {
            return effects.predictorsOf(patients);
        };
        const Numbers cutpoints = cutpointsOf(worstFirst(ordinalIn(outcome).shares, *better));
        return {.draw = categoriesFrom(predict, cutpoints),
                .controlPredictors = predict,
                .shape = {worstFirst(categoryNamesOf(ordinalIn(outcome)), *better), cutpoints}};
    }

    OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& /*outcome*/,
                            const Cancellation& cancellation) const override {
        requireVariedResponses(cohort);
        const CohortFit fit = fitCohort(cohort, *this, namesOf(file.factors), cancellation);
        std::vector<Interval> ranges;
        for (size_t row = 0; row < cohort.size && file.sampling != Sampling::Model; ++row) {
            const double predictor = fit.controlPredictors[row] + std::log(fit.armEffects[cohort.arms[row]]);
            const auto category = static_cast<size_t>(cohort.outcomes.response[row]);
            ranges.push_back(
                {category == 0 ? 0 : inverseLogit(fit.cutpoints[category - 1] - predictor),
                 category == fit.cutpoints.size() ? 1 : inverseLogit(fit.cutpoints[category] - predictor)});
        }
        return {.draw = categoriesFrom(controlPredictorsOf(fit), fit.cutpoints, ranges),
                .controlPredictors = controlPredictorsOf(fit),
                .notes = notesOnSimulatingFrom(fit, *this),
                .shape = {cohort.categories, fit.cutpoints}};
    }

    ModelFit fit(const ModelProblem& problem) const override { return fitProportionalOdds(problem); }

    Numbers scoreVariances(const Outcomes& /*outcomes*/, const ModelFit& fit) const override { return fit.weights; }

    std::optional<std::vector<Numbers>> scoreColumns(const ModelProblem& problem) const override {
        return proportionalOddsScoreColumns(problem);
    }

    std::optional<size_t> eventsIn(const Outcomes& /*outcomes*/) const override { return std::nullopt; }

    size_t informationIn(const Outcomes& outcomes) const override { return outcomes.size(); }

    void imitate(Outcome& outcome, const Cohort& cohort, const CohortFit& fit, const Numbers& risks) const override {
        Numbers percentages = sharesAfter(fit.cutpoints, referencePredictorOf(fit, risks));
        percentages.resize(cohort.categories.size(), 0);
        for (double& percentage : percentages) {
            percentage = toDigits(100 * percentage, 3);
        }
        outcome.parameters = OrdinalOutcome{worstFirst(cohort.categories, *better), worstFirst(percentages, *better)};
    }
};

} // namespace

const OutcomeKind& ordinalKind(BetterOutcome better) {
    static const OrdinalKind higher(BetterOutcome::Higher);
    static const OrdinalKind lower(BetterOutcome::Lower);
    return better == BetterOutcome::Higher ? higher : lower;
}

} // namespace evenhand
