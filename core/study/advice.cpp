#include "core/study/advice.h"

#include "core/study/problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

void adviseOnTwins(const Study& study, size_t cohortSize, std::vector<Advice>& advice) {
    const size_t pool = twinPoolSize(study, cohortSize);
    Names affected;
    for (const Analysis& analysis : study.analyses) {
        if (usesFactors(analysis)) {
            affected.push_back(analysis.name);
        }
    }
    if (pool == 0 || affected.empty() || study.scenarios.empty()) {
        return;
    }
    const int n = std::ranges::max(study.scenarios, {}, &Scenario::n).n;
    const double withTwin = 1 - std::pow(1 - 1 / static_cast<double>(pool), n - 1);
    const bool fromFile = std::holds_alternative<FilePopulation>(study.population);
    advice.push_back(
        {"Resampled twins overstate power",
         fmt::format("Drawing {} patients with replacement from {} gives {:.0f}% of them a twin: a perfect match, with "
                     "the same factors and outcome, that no real trial has. This flatters the stratified or adjusted "
                     "analyses {}.",
                     n, pool, 100 * withTwin, quotedList(affected)),
         fromFile ? "Draw new outcomes from the fitted model, or sample without replacement."
                  : "Draw new patients for every trial: remove the resampled cohort (pool)."});
}

void adviseOnAnalysis(const Analysis& analysis, std::vector<Advice>& advice) {
    if (analysis.rerandomizations && 1.0 / (*analysis.rerandomizations + 1) > analysis.alpha) {
        advice.push_back({"Too few re-randomizations",
                          fmt::format("With {}, the smallest p-value of {} is 1/{}, so it can never reject at {}.",
                                      *analysis.rerandomizations, inQuotes(analysis.name),
                                      *analysis.rerandomizations + 1, analysis.alpha),
                          fmt::format("Use at least {:.0f}.", std::ceil(10 / analysis.alpha) - 1)});
    }
    for (const std::string& covariate : analysis.covariates) {
        if (contains(analysis.strata, covariate)) {
            advice.push_back({"A covariate is dropped",
                              fmt::format("In {}, {} is constant within every stratum, so it adds nothing.",
                                          inQuotes(analysis.name), inQuotes(covariate)),
                              "Use it as a stratum or as a covariate, not as both."});
        }
    }
}

} // namespace

size_t twinPoolSize(const Study& study, size_t cohortSize) {
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        return static_cast<size_t>(model->pool.value_or(0));
    }
    return std::get<FilePopulation>(study.population).sampling == Sampling::WithReplacement ? cohortSize : 0;
}

bool usesFactors(const Analysis& analysis) {
    return !analysis.strata.empty() || !analysis.covariates.empty();
}

bool scalingMissesHazardRatio(const Study& study) {
    if (!study.outcome || study.outcome->effectModel != EffectModel::TimeScaling ||
        std::ranges::all_of(study.scenarios, hasNoEffect)) {
        return false;
    }
    const auto* weibull = study.outcome->baseline ? std::get_if<WeibullBaseline>(&*study.outcome->baseline) : nullptr;
    return !weibull || weibull->shape != 1;
}

std::vector<Advice> adviceFor(const Study& study, size_t cohortSize) {
    std::vector<Advice> advice;
    adviseOnTwins(study, cohortSize, advice);
    if (!study.analyses.empty() && scalingMissesHazardRatio(study)) {
        advice.push_back({"Time scaling does not give the stated hazard ratio",
                          "Dividing survival times by the effect gives that hazard ratio only for exponential "
                          "survival. Much of the bias shown is this mismatch, not a fault of any design.",
                          "To judge bias, let the effect multiply the hazard."});
    }
    for (const Analysis& analysis : study.analyses) {
        adviseOnAnalysis(analysis, advice);
    }
    return advice;
}

} // namespace evenhand
