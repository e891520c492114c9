#include "core/measures/analysis_measures.h"
#include "core/inference/sequence_level.h"
#include "core/measures/trial_record.h"
#include "core/outcome/catalogue.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

bool hasEstimate(const MeasureSetting& setting, size_t analysis) {
    return setting.analyses[analysis].estimates();
}

bool hasSequenceLevel(const MeasureSetting& setting, size_t analysis) {
    return setting.hasSequenceLevels && setting.analyses[analysis].hasSequenceLevel();
}

double sequenceLevelIn(const TrialRecord& trial, size_t analysis) {
    return trial.sequenceLevels.empty() ? notANumber : trial.sequenceLevels[analysis];
}

double keepsLevelIn(const TrialRecord& trial, size_t analysis) {
    return trial.sequenceLevels.empty() ? notANumber
                                        : oneIf(keepsLevel(trial.sequenceLevels[analysis], trial.analyses[analysis]));
}

double coverageOf(double truth, const TrialRecord& trial, size_t analysis) {
    const TestResult& test = trial.results[analysis].test;
    return std::isnan(test.estimate) || std::isnan(truth) ? notANumber
                                                          : oneIf(covers(test, trial.analyses[analysis], truth));
}

bool hasTarget(const MeasureSetting& setting, size_t analysis) {
    return setting.hasTargets && hasEstimate(setting, analysis);
}

double failureIn(const TrialRecord& trial, size_t analysis) {
    const TestResult& test = trial.results[analysis].test;
    return oneIf(trial.analyses[analysis].estimates() ? std::isnan(test.estimate) : !test.informative);
}

double anyRejectionIn(const TrialRecord& trial, size_t first) {
    const auto family = std::span(trial.results).subspan(first, trial.analyses[first].armCount - 1);
    return oneIf(std::ranges::any_of(family, &AnalysisResult::rejected));
}

bool stopsInTime(const MeasureSetting& setting, size_t /*analysis*/) {
    return setting.study.stopping && (timingIn(setting.study.outcome) || setting.study.recruitment);
}

} // namespace

std::vector<Measure> measuresOfAnalyses() {
    using enum Quantity;
    using enum Summary;
    using enum Better;
    return {
        {.key = measure_keys::rejection,
         .label = "Power",
         .help = "The share of trials that reject. With no effect, this is the type I error.",
         .quantity = Rejected,
         .summary = Share,
         .better = Higher,
         .percent = true,
         .valueIn = [](const TrialRecord& trial, size_t analysis) { return oneIf(trial.results[analysis].rejected); }},
        {.key = "type_ii_error",
         .label = "Type II error",
         .help = "The share of trials that fail to reject although there is an effect.",
         .quantity = Rejected,
         .summary = OtherShare,
         .better = Lower,
         .percent = true},
        {.key = measure_keys::sequenceLevel,
         .label = "Exact type I error, mean",
         .help = "Each allocation sequence's exact type I error for the t-test under the scenario's biases, averaged.",
         .quantity = SequenceLevel,
         .summary = Mean,
         .better = Lower,
         .percent = true,
         .applies = hasSequenceLevel,
         .valueIn = sequenceLevelIn},
        {.key = measure_keys::keepsLevel,
         .label = "Sequences that keep the level",
         .help = "The share of allocation sequences whose exact type I error is at most alpha.",
         .quantity = KeepsLevel,
         .summary = Share,
         .better = Higher,
         .percent = true,
         .applies = hasSequenceLevel,
         .valueIn = keepsLevelIn},
        {.key = "mean_estimate",
         .label = "Mean estimate",
         .help = "On the log scale for a hazard or odds ratio.",
         .quantity = Estimate,
         .summary = Mean,
         .better = Neither,
         .applies = hasEstimate,
         .valueIn = [](const TrialRecord& trial, size_t analysis) { return trial.results[analysis].test.estimate; }},
        {.key = measure_keys::bias,
         .label = "Bias from the stated effect",
         .help = "The mean estimate minus the scenario's effect, on the log scale for a ratio.",
         .quantity = Estimate,
         .summary = Bias,
         .better = NearerZero,
         .applies = hasEstimate},
        {.key = "estimate_sd",
         .label = "SD of the estimate",
         .help = "How much the estimate varies from trial to trial.",
         .quantity = Estimate,
         .summary = StandardDeviation,
         .better = Lower,
         .applies = hasEstimate},
        {.key = "mean_se",
         .label = "Mean standard error",
         .help = "What the model reports. It should match the SD of the estimate.",
         .quantity = StandardError,
         .summary = Mean,
         .better = Neither,
         .applies = hasEstimate,
         .valueIn = [](const TrialRecord& trial,
                       size_t analysis) { return trial.results[analysis].test.standardError; }},
        {.key = "rmse",
         .label = "Root mean square error",
         .help = "The estimate's typical distance from the true effect.",
         .quantity = Estimate,
         .summary = RootMeanSquareError,
         .better = Lower,
         .applies = hasEstimate},
        {.key = measure_keys::coverage,
         .label = "Coverage",
         .help = "The share of confidence intervals that hold the scenario's effect.",
         .quantity = Covered,
         .summary = Share,
         .better = Neither,
         .percent = true,
         .applies = hasEstimate,
         .valueIn = [](const TrialRecord& trial,
                       size_t analysis) { return coverageOf(trial.truths[analysis], trial, analysis); }},
        {.key = measure_keys::failed,
         .label = "Failed fits",
         .help = "The share of trials with no finite estimate, or with no statistic if the test has no estimate. They "
                 "count as not rejecting, unless a likelihood ratio or score test rejects.",
         .quantity = Failed,
         .summary = Share,
         .better = Lower,
         .percent = true,
         .applies = [](const MeasureSetting& setting, size_t analysis) { return setting.analyses[analysis].canFail(); },
         .valueIn = failureIn},

        {.key = measure_keys::target,
         .label = "Target",
         .help = "What the analysis estimates in a very large trial with simple randomization, on the log scale for a "
                 "ratio.",
         .quantity = Estimate,
         .summary = Target,
         .better = Neither,
         .applies = hasTarget},
        {.key = measure_keys::biasFromTarget,
         .label = "Bias from the target",
         .help = "The mean estimate minus the analysis's own target, on the log scale for a ratio.",
         .quantity = Estimate,
         .summary = Bias,
         .better = NearerZero,
         .applies = hasTarget},
        {.key = measure_keys::coverageOfTarget,
         .label = "Coverage of the target",
         .help = "The share of confidence intervals that hold the analysis's own target.",
         .quantity = CoveredTarget,
         .summary = Share,
         .better = Neither,
         .percent = true,
         .applies = hasTarget,
         .valueIn = [](const TrialRecord& trial,
                       size_t analysis) { return coverageOf(trial.targets[analysis].value, trial, analysis); }},
        {.key = measure_keys::anyRejection,
         .label = "Power for at least one arm",
         .help = "The share of trials that declare at least one arm different from control. With no effect, this is "
                 "the familywise error.",
         .quantity = AnyRejected,
         .summary = Share,
         .better = Higher,
         .percent = true,
         .applies =
             [](const MeasureSetting& setting, size_t analysis) {
                 return setting.analyses[analysis].isPairwise() && setting.analyses[analysis].arm == 1;
             },
         .valueIn = anyRejectionIn},
        {.key = measure_keys::boundary,
         .label = "Efficacy bound",
         .help = "The z at which the trial stops for efficacy. It is positive for benefit.",
         .quantity = StoppedForEfficacy,
         .summary = Boundary,
         .better = Neither},
        {.key = measure_keys::stoppedForEfficacy,
         .label = "Stopped for efficacy",
         .help = "The share of all trials that cross an efficacy bound at this look.",
         .quantity = StoppedForEfficacy,
         .summary = Share,
         .better = Neither,
         .percent = true,
         .valueAtLook =
             [](const TrialRecord& trial, size_t analysis, size_t look) {
                 return oneIf(trial.stops[analysis].look == look && trial.results[analysis].rejected);
             }},
        {.key = measure_keys::stoppedForFutility,
         .label = "Stopped for futility",
         .help = "The share of all trials that fall below the futility bound at this look.",
         .quantity = StoppedForFutility,
         .summary = Share,
         .better = Neither,
         .percent = true,
         .valueAtLook =
             [](const TrialRecord& trial, size_t analysis, size_t look) {
                 return oneIf(trial.stops[analysis].look == look && trial.stops[analysis].isForFutility);
             }},
        {.key = measure_keys::expectedPatients,
         .label = "Patients entered",
         .help = "The mean number of patients who have entered when the trial stops.",
         .quantity = PatientsAtStop,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting,
                       size_t) { return setting.study.stopping || mayEndRecruitment(setting.study); },
         .valueIn = [](const TrialRecord& trial,
                       size_t analysis) { return static_cast<double>(trial.stops[analysis].patients); }},
        {.key = measure_keys::expectedEvents,
         .label = "Events at the stop",
         .help = "The mean number of events when the trial stops.",
         .quantity = EventsAtStop,
         .summary = Mean,
         .better = Lower,
         .applies = [](const MeasureSetting& setting,
                       size_t) { return setting.study.stopping && timingIn(setting.study.outcome); },
         .valueIn = [](const TrialRecord& trial,
                       size_t analysis) { return static_cast<double>(trial.stops[analysis].events); }},
        {.key = measure_keys::expectedDuration,
         .label = "Time at the stop",
         .help = "The mean time from the start of the trial until it stops.",
         .quantity = TimeAtStop,
         .summary = Mean,
         .better = Lower,
         .applies = stopsInTime,
         .valueIn = [](const TrialRecord& trial, size_t analysis) { return trial.stops[analysis].time; }},
    };
}

} // namespace evenhand
