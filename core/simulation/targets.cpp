#include "core/simulation/targets.h"
#include "core/base/problem.h"
#include "core/base/solvers.h"
#include "core/inference/omitted_variables.h"
#include "core/outcome/covariate_effects.h"
#include "core/outcome/effects.h"
#include "core/simulation/cluster_source.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// Finds the x at which an increasing function, which is 0 at 0, has the wanted value. Empty if |x| would exceed
/// `farthest`.
std::optional<double> argumentFor(const RealFunction& increasing, double wanted, double farthest) {
    const auto excess = [&](double x) {
        constexpr double closeEnough = 2e-4;
        const double difference = (x == 0 ? 0 : increasing(x)) - wanted;
        return std::abs(difference) < closeEnough * std::min(1.0, 5 * std::abs(wanted)) ? 0 : difference;
    };
    double near = 0;
    double far = std::clamp(wanted, -farthest, farthest);
    while (excess(far) * wanted < 0) {
        if (std::abs(far) >= farthest) {
            return std::nullopt;
        }
        // The function is nearly proportional, so this lands just beyond the root.
        const double multiplier = std::clamp(1.02 * wanted / increasing(far), 1.02, 8.0);
        near = std::exchange(far, std::clamp(far * multiplier, -farthest, farthest));
    }
    if (std::isnan(excess(far))) {
        return std::nullopt;
    }
    return rootBetween(excess, std::min(near, far), std::max(near, far));
}

} // namespace

Numbers Targets::conditionalEffectsOf(const Scenario& scenario) const {
    Numbers effects = effectsOf(study_, scenario);
    if (source_.clusterModel) {
        for (double& effect : effects) {
            effect = source_.clusterModel->effectWithinClusters(effect);
        }
        return effects;
    }
    if (!study_.outcome || study_.outcome->statedFor == StatedFor::Reference) {
        return effects;
    }
    if (const OverallRate* rate = source_.overallRate.get()) {
        for (double& effect : effects) {
            const auto solve = [rate, effect] {
                return exactly(std::exp(rate->shiftFor(inverseLogit(logit(rate->after(0)) + std::log(effect)))));
            };
            effect = effect == 1 ? 1 : source_.oddsRatios->valueOf(effect, solve).value;
        }
    } else if (!source_.outcomeKind->isCollapsible &&
               (hasPrognosticVariables(study_) || scalingMissesHazardRatio(study_))) {
        return ratiosWithinStrata(scenario);
    }
    return effects;
}

/// Each arm is solved in turn. The other arms matter only a little, through the time of the analysis.
Numbers Targets::ratiosWithinStrata(const Scenario& scenario) const {
    const OutcomeKind& kind = *source_.outcomeKind;
    Study unadjusted = study_;
    unadjusted.analyses = {{.test = kind.tests.model}};
    const Numbers stated = effectsOf(study_, scenario);
    LargeTrial trial{static_cast<size_t>(scenario.n), ratioOf(study_, scenario), stated, {}, timingOf(study_.outcome)};
    for (const AnalysisSetup& model : setupsOf(unadjusted)) {
        if (model.isGlobal() || stated[model.arm] == 1) {
            continue;
        }
        const auto estimateAt = [&](double logRatio) {
            trial.effects[model.arm] = std::exp(logRatio);
            return estimateIn(trial, model).value;
        };
        const std::optional<double> logRatio =
            argumentFor(estimateAt, std::log(stated[model.arm]), 2 * std::log(kind.highestEffect()));
        if (!logRatio) {
            throw InputError(
                "outcome.stated_for",
                fmt::format(
                    "No treatment effect gives {} of {} over all patients. There may be too few events, or "
                    "the factors' effects may be too large. Change them, or state the outcome for a reference patient.",
                    withArticle(kind.effectName), stated[model.arm]));
        }
        trial.effects[model.arm] = std::exp(*logRatio);
    }
    return trial.effects;
}

Value Targets::targetOf(const Scenario& scenario, const AnalysisSetup& analysis) const {
    if (source_.clusterModel) {
        return exactly(targetInClusters(*source_.clusterModel, analysis, effectsOf(study_, scenario)[analysis.arm]));
    }
    const OutcomeKind& kind = *source_.outcomeKind;
    const LargeTrial trial{static_cast<size_t>(scenario.n), ratioOf(study_, scenario), conditionalEffectsOf(scenario),
                           scenario.biases, timingOf(study_.outcome)};
    const double effect = kind.onScale(trial.effects[analysis.arm]);
    const bool fitsTrueModel = !omitsPrognosticVariable(study_, analysis) && scenario.biases.trend == 0 &&
                               !scalingMissesHazardRatio(study_) &&
                               !(analysis.kind->comparesMeans && hasPrognosticVariables(study_));
    // A difference in means or a rate ratio is the same whatever the model leaves out. Other ratios are not.
    if (effect == 0 || (analysis.scale.isThatOfEffect && (kind.isCollapsible || fitsTrueModel))) {
        return exactly(effect);
    }
    return estimateIn(trial, analysis);
}

Value Targets::estimateIn(const LargeTrial& trial, const AnalysisSetup& analysis) const {
    if (!mayBeRough_) {
        return largeTrialEstimate(source_, trial, analysis, cancellation_, threads_);
    }
    const Value estimate = quickLargeTrialEstimate(source_, trial, analysis, cancellation_);
    wasRough_ = wasRough_ || isRough(estimate);
    return estimate;
}

double Targets::effectAtMargin(Scenario scenario, const AnalysisSetup& analysis) const {
    const OutcomeKind& kind = *source_.outcomeKind;
    const auto targetAt = [&](double onScale) {
        scenario.effect = {kind.fromScale(onScale)};
        return targetOf(scenario, analysis).value;
    };
    const std::optional<double> found = argumentFor(targetAt, *analysis.margin, kind.onScale(kind.highestEffect()));
    if (!found) {
        throw InputError(placeOf("analyses", analysis.index) + ".margin",
                         fmt::format("No treatment can give these patients a {} of {:g}, so there is no type I error "
                                     "to simulate. Check the margin against the control arm's outcome.",
                                     analysis.scale.name, analysis.scale.fromScale(*analysis.margin)));
    }
    return toDigits(kind.fromScale(*found), *found == *analysis.margin ? 12 : 4);
}

bool isAtMargin(const Value& target, const AnalysisSetup& analysis) {
    constexpr double roundingShare = 0.005;
    return std::abs(target.value - *analysis.margin) <= 3 * target.mcSe + roundingShare * std::abs(*analysis.margin);
}

} // namespace evenhand
