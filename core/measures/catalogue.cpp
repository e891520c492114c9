#include "core/measures/catalogue.h"

#include "core/measures/analysis_measures.h"
#include "core/measures/guessing.h"
#include "core/measures/hidden_covariates.h"
#include "core/measures/trial_record.h"
#include "core/measures/unit_measures.h"
#include "core/outcome/catalogue.h"
#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

bool hasFactors(const MeasureSetting& setting, size_t /*index*/) {
    return !factorNames(setting.study).empty();
}

bool observesTimes(const MeasureSetting& setting, size_t /*index*/) {
    return timingIn(setting.study.outcome) && !setting.analyses.empty();
}

double guessesInOwnCentre(const TrialRecord& trial, size_t /*index*/) {
    const Strata& centres = trial.patients.asRecorded().strata({*centreOf(trial.study)});
    return countingScoreWithin(centres, trial.arms, trial.ratio) / static_cast<double>(trial.arms.size());
}

/// Empty if the trial ends before the look.
std::span<const Arm> armsAtLook(const TrialRecord& trial, size_t look) {
    const size_t patients = patientsAtLook(trial.study.looks[look], trial.arms.size());
    return patients <= trial.arms.size() ? std::span(trial.arms).first(patients) : std::span<const Arm>();
}

double imbalanceAtLook(const TrialRecord& trial, size_t look) {
    const std::span<const Arm> arms = armsAtLook(trial, look);
    return arms.empty() ? notANumber : largestImbalance(arms, trial.patients.strata({}), trial.ratio);
}

double marginalImbalanceAtLook(const TrialRecord& trial, size_t look) {
    const std::span<const Arm> arms = armsAtLook(trial, look);
    return arms.empty() ? notANumber : marginalImbalance(arms, trial.patients, trial.ratio).largest;
}

double hiddenCovariateIsOutOfBalance(const TrialRecord& trial, size_t stream) {
    return oneIf(gapBetweenArms(trial.hiddenCovariates[stream], trial.arms, trial.ratio.size()) >
                 trial.study.hiddenCovariates.gap);
}

bool hasCentres(const MeasureSetting& setting, size_t /*index*/) {
    return centreOf(setting.study).has_value();
}

double guessesInOwnStratum(const TrialRecord& trial, size_t /*index*/) {
    const Strata& strata = trial.patients.asRecorded().strata(trial.recruitersStratum);
    return countingScoreWithin(strata, trial.arms, trial.ratio) / static_cast<double>(trial.arms.size());
}

bool hasCentresAndOtherFactors(const MeasureSetting& setting, size_t index) {
    const Population& population = setting.study.population;
    return hasCentres(setting, index) && factorNames(population).size() > (centreOf(population) ? 1U : 0U);
}

double largestFactorImbalance(const TrialRecord& trial, size_t /*index*/) {
    const size_t addedByRecruitment = trial.study.recruitment ? 2 : 0;
    const std::optional<size_t> centre = centreOf(trial.study.population);
    double largest = 0;
    for (size_t factor = 0; factor + addedByRecruitment < trial.patients.factors.size(); ++factor) {
        if (factor != centre) {
            largest = std::max(largest, trial.margins.largestByFactor[factor]);
        }
    }
    return largest;
}

double largestStratumImbalance(const TrialRecord& trial, size_t set) {
    const FactorSet& factors = trial.balanceSets[set];
    return factors.size() == 1 ? trial.margins.largestByFactor[factors.front()]
                               : largestImbalance(trial.arms, trial.patients.strata(factors), trial.ratio);
}

double covariateImbalanceIn(const TrialRecord& trial, size_t covariate) {
    return standardizedGap(trial.patients.covariates[covariate], trial.arms, trial.ratio.size());
}

std::vector<Measure> measuresOfDesigns() {
    using enum Quantity;
    using enum Summary;
    using enum Better;
    return {
        {.key = measure_keys::events,
         .label = "Events",
         .help = "The number of events at the final analysis.",
         .quantity = Events,
         .summary = Mean,
         .better = Higher,
         .applies = observesTimes,
         .valueIn = [](const TrialRecord& trial, size_t) { return static_cast<double>(trial.events); }},
        {.key = measure_keys::duration,
         .label = "Duration",
         .help = "The time from the start of accrual to the final analysis.",
         .quantity = Duration,
         .summary = Mean,
         .better = Lower,
         .applies =
             [](const MeasureSetting& setting, size_t index) {
                 return observesTimes(setting, index) &&
                        (setting.study.recruitment || timingOf(setting.study.outcome) != Timing());
             },
         .valueIn = [](const TrialRecord& trial, size_t) { return trial.duration; }},
        {.key = measure_keys::guessCounts,
         .label = "Right guesses, counting",
         .help = "By a recruiter who sees the arms' totals and picks the arm that is behind.",
         .quantity = GuessCounts,
         .summary = Mean,
         .better = Lower,
         .percent = true},
        {.key = measure_keys::guessInformed,
         .label = "Right guesses, informed",
         .help = "By a recruiter who knows the procedure and its whole state, and picks the likeliest arm.",
         .quantity = GuessInformed,
         .summary = Mean,
         .better = Lower,
         .percent = true},
        {.key = measure_keys::guessCentre,
         .label = "Right guesses, own centre",
         .help = "By a recruiter who counts only their own centre's patients, and picks the arm that is behind there.",
         .quantity = GuessCentre,
         .summary = Mean,
         .better = Lower,
         .percent = true,
         .applies = hasCentres,
         .valueIn = guessesInOwnCentre},
        {.key = measure_keys::predictability,
         .label = "Predictability index",
         .help = "How far the chances differ from those of the ratio, summed over the patients: |φ − ½| each for two "
                 "equal arms.",
         .quantity = Predictability,
         .summary = Mean,
         .better = Lower},
        {.key = measure_keys::deterministic,
         .label = "Forced assignments",
         .help = "The share of assignments that have no random element, given the procedure's whole state.",
         .quantity = Deterministic,
         .summary = Mean,
         .better = Lower,
         .percent = true},
        {.key = measure_keys::imbalance,
         .label = "Overall imbalance",
         .help = "The final difference between the arms' sizes, each divided by its part of the ratio.",
         .quantity = Imbalance,
         .summary = Mean,
         .better = Lower},
        {.key = "imbalance_sd",
         .label = "SD of overall imbalance",
         .help = "How much the final imbalance varies from trial to trial.",
         .quantity = Imbalance,
         .summary = StandardDeviation,
         .better = Lower},
        {.key = "imbalance_variance",
         .label = "Mean squared imbalance",
         .help = "The mean square of the final imbalance. For two equal arms, the variance of their difference.",
         .quantity = ImbalanceSquared,
         .summary = Mean,
         .better = Lower},
        {.key = measure_keys::maxImbalance,
         .label = "Largest imbalance on the way",
         .help = "The largest overall imbalance at any time during the trial.",
         .quantity = MaxImbalance,
         .summary = Mean,
         .better = Lower},
        {.key = measure_keys::marginalImbalance,
         .label = "Largest marginal imbalance",
         .help = "The largest final imbalance at any level of any one factor.",
         .quantity = MarginalImbalance,
         .summary = Mean,
         .better = Lower,
         .applies = hasFactors,
         .valueIn = [](const TrialRecord& trial, size_t) { return trial.margins.largest; }},
        {.key = measure_keys::meanMarginalImbalance,
         .label = "Mean marginal imbalance",
         .help = "The final imbalance at a factor's level, averaged over all levels that have patients.",
         .quantity = MeanMarginalImbalance,
         .summary = Mean,
         .better = Lower,
         .applies = hasFactors,
         .valueIn = [](const TrialRecord& trial, size_t) { return trial.margins.mean; }},
        {.key = measure_keys::loss,
         .label = "Atkinson's loss",
         .help = "The information that imbalance costs a linear model with every factor's main effect, as a number of "
                 "patients.",
         .quantity = Loss,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting, size_t) { return setting.hasLoss; },
         .valueIn = [](const TrialRecord& trial,
                       size_t) { return trial.loss ? trial.loss->of(trial.arms, trial.ratio) : notANumber; }},
        {.key = measure_keys::scaledImbalance,
         .label = "Mean squared imbalance / n",
         .help = "One axis of the classic trade-off: 1 for a fair coin, 0 for perfect balance.",
         .quantity = ScaledImbalance,
         .summary = Mean,
         .better = Lower},
        {.key = measure_keys::scaledPredictability,
         .label = "Predictability index / (n/2)",
         .help = "One axis of the classic trade-off: 0 for a fair coin, 1 if every assignment is forced.",
         .quantity = ScaledPredictability,
         .summary = Mean,
         .better = Lower},
        {.key = measure_keys::originDistance,
         .label = "Distance from the origin",
         .help = "In the classic trade-off plot, where the origin is perfect balance with no predictability.",
         .quantity = ScaledImbalance,
         .summary = OriginDistance,
         .better = Lower},
        {.key = measure_keys::lookImbalance,
         .label = "Imbalance at a look",
         .help = "The overall imbalance at an interim look.",
         .quantity = LookImbalance,
         .summary = Mean,
         .better = Lower,
         .valueIn = imbalanceAtLook},
        {.key = measure_keys::lookMarginalImbalance,
         .label = "Marginal imbalance at a look",
         .help = "The largest imbalance at any level of any one factor, at an interim look.",
         .quantity = LookMarginalImbalance,
         .summary = Mean,
         .better = Lower,
         .applies = hasFactors,
         .valueIn = marginalImbalanceAtLook},
        {.key = measure_keys::covariateGap,
         .label = "Hidden covariate out of balance",
         .help = "The share of trials in which the arms' means of an unobserved covariate differ by more than the gap.",
         .quantity = CovariateGap,
         .summary = Share,
         .better = Lower,
         .percent = true,
         .valueIn = hiddenCovariateIsOutOfBalance},
        {.key = measure_keys::stratumImbalance,
         .label = "Largest imbalance in a stratum",
         .help = "The largest final imbalance among the combinations of these factors' levels.",
         .quantity = StratumImbalance,
         .summary = Mean,
         .better = Lower,
         .valueIn = largestStratumImbalance},
        {.key = "stratum_imbalance_sd",
         .label = "SD of largest imbalance in a stratum",
         .help = "How much the largest imbalance varies from trial to trial.",
         .quantity = StratumImbalance,
         .summary = StandardDeviation,
         .better = Lower},
        {.key = measure_keys::guessStratum,
         .label = "Right guesses, own stratum",
         .help = "By a recruiter who counts only their own centre's patients at the newcomer's levels of the design's "
                 "factors.",
         .quantity = GuessStratum,
         .summary = Mean,
         .better = Lower,
         .percent = true,
         .applies = hasCentres,
         .valueIn = guessesInOwnStratum},
        {.key = measure_keys::guessExperienced,
         .label = "Right guesses, experienced",
         .help = "By a recruiter who knows the design and its settings, sees the arms and levels of the earlier "
                 "patients at their own centre, and makes the best use of that.",
         .quantity = GuessExperienced,
         .summary = Mean,
         .better = Lower,
         .percent = true,
         .applies = [](const MeasureSetting& setting, size_t) { return setting.hasPilotTrials; }},
        {.key = measure_keys::recruitmentTime,
         .label = "Recruitment time",
         .help = "The time at which the last patient enters.",
         .quantity = RecruitmentTime,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting, size_t) { return setting.study.recruitment.has_value(); },
         .valueIn = [](const TrialRecord& trial, size_t) { return trial.patients.entryTimes.back(); }},
        {.key = measure_keys::activeCentres,
         .label = "Active centres",
         .help = "The number of centres that recruit at least one patient.",
         .quantity = ActiveCentres,
         .summary = Mean,
         .better = Neither,
         .applies = hasCentres,
         .valueIn = [](const TrialRecord& trial,
                       size_t) { return static_cast<double>(trial.patients.strata({*centreOf(trial.study)}).count); }},
        {.key = measure_keys::covariateImbalance,
         .label = "Covariate imbalance",
         .help =
             "The gap between the arms' means of a numeric covariate, divided by the SD of all the trial's patients.",
         .quantity = CovariateImbalance,
         .summary = Mean,
         .better = Lower,
         .valueIn = covariateImbalanceIn},
        {.key = measure_keys::imbalanceP95,
         .label = "Overall imbalance, 95th percentile",
         .help = "At least 95% of trials end with no more imbalance than this.",
         .quantity = Imbalance,
         .summary = Percentile95,
         .better = Lower},
        {.key = "marginal_imbalance_p95",
         .label = "Largest marginal imbalance, 95th percentile",
         .help = "In at least 95% of trials, no level of any factor ends with more imbalance than this.",
         .quantity = MarginalImbalance,
         .summary = Percentile95,
         .better = Lower,
         .applies = hasFactors},
        {.key = "stratum_imbalance_p95",
         .label = "Largest imbalance in a stratum, 95th percentile",
         .help = "In at least 95% of trials, no stratum of these factors ends with more imbalance than this.",
         .quantity = StratumImbalance,
         .summary = Percentile95,
         .better = Lower},
        {.key = measure_keys::factorImbalance,
         .label = "Largest imbalance in a prognostic factor",
         .help = "The largest final imbalance at any level of any one factor, apart from centre and region.",
         .quantity = FactorImbalance,
         .summary = Mean,
         .better = Lower,
         .applies = hasCentresAndOtherFactors,
         .valueIn = largestFactorImbalance},
    };
}

} // namespace

const std::vector<Measure>& measures() {
    static const std::vector<Measure> catalogue = [] {
        std::vector<Measure> all = measuresOfAnalyses();
        std::ranges::move(measuresOfDesigns(), std::back_inserter(all));
        std::ranges::move(measuresOfUnits(), std::back_inserter(all));
        return all;
    }();
    return catalogue;
}

MeasureRef measureRef(std::string_view key, size_t index, size_t look) {
    return {&entryOf(measures(), key), index, look};
}

} // namespace evenhand
