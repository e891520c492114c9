#include "core/measures/unit_measures.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/standardizing.h"
#include "core/measures/hidden_covariates.h"
#include "core/measures/trial_record.h"

namespace evenhand {
namespace {

double largestStandardizedGap(const TrialRecord& trial, size_t /*index*/) {
    double largest = 0;
    for (const Numbers& values : trial.patients.covariates) {
        largest = std::max(largest, standardizedGap(values, trial.arms, trial.ratio.size()));
    }
    for (const FactorColumn& factor : trial.patients.factors) {
        for (size_t level = factor.levelCount == 2 ? 1 : 0; level < factor.levelCount; ++level) {
            largest = std::max(largest, standardizedGap(indicatorOf(factor, level), trial.arms, trial.ratio.size()));
        }
    }
    return largest;
}

bool hasOwnClusters(const MeasureSetting& setting, size_t /*index*/) {
    return setting.study.clusters && std::holds_alternative<FilePopulation>(setting.study.population);
}

bool hasDesignThat(const MeasureSetting& setting, bool Method::*trait) {
    return hasOwnClusters(setting, 0) && std::ranges::any_of(setting.study.designs, [trait](const Design& design) {
               return methodOf(design).*trait;
           });
}

} // namespace

double standardizedGap(const Numbers& values, const Arms& arms, size_t armCount) {
    const double sd = meanAndSdOf(values).sd;
    return sd > 0 ? gapBetweenArms(values, arms, armCount) / sd : 0;
}

Numbers indicatorOf(const FactorColumn& factor, size_t level) {
    Numbers indicator(factor.levels.size());
    std::ranges::transform(factor.levels, indicator.begin(), [level](Level own) { return own == level ? 1 : 0; });
    return indicator;
}

std::vector<Measure> measuresOfUnits() {
    using enum Quantity;
    using enum Summary;
    using enum Better;
    return {
        {.key = measure_keys::variableImbalance,
         .label = "Largest standardized difference",
         .help = "The largest difference between the arms' means of any covariate, or their shares of any level, "
                 "divided by its SD.",
         .quantity = VariableImbalance,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting, size_t) { return judgesMeans(setting.study); },
         .valueIn = largestStandardizedGap},
        {.key = measure_keys::allocations,
         .label = "Allocations",
         .help = "How many allocations of the file's clusters the design can give.",
         .quantity = Allocations,
         .summary = Mean,
         .better = Higher,
         .applies = hasOwnClusters},
        {.key = "same_arm_min",
         .label = "Least chance of sharing an arm",
         .help = "Over all pairs of the file's clusters.",
         .quantity = SameArmMin,
         .summary = Mean,
         .better = Higher,
         .percent = true,
         .applies = hasOwnClusters},
        {.key = "same_arm_max",
         .label = "Greatest chance of sharing an arm",
         .help = "Over all pairs of the file's clusters.",
         .quantity = SameArmMax,
         .summary = Mean,
         .better = Lower,
         .percent = true,
         .applies = hasOwnClusters},
        {.key = "score_cutoff",
         .label = "Cutoff of the score",
         .help = "The highest score that a constrained design keeps.",
         .quantity = ScoreCutoff,
         .summary = Mean,
         .better = Neither,
         .applies = [](const MeasureSetting& setting,
                       size_t) { return hasDesignThat(setting, &Method::takesMeanLimits); }},
        {.key = "pair_distance",
         .label = "Distance within pairs",
         .help = "The mean Mahalanobis distance between the two clusters of a matched pair.",
         .quantity = PairDistance,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting, size_t) { return hasDesignThat(setting, &Method::makesPairs); }},
    };
}

} // namespace evenhand
