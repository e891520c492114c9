#include "core/tasks/search/population_effects.h"

#include "core/inference/adjustment.h"
#include "core/inference/omitted_variables.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/category_shares.h"
#include "core/simulation/targets.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// A large sample of patients with their outcomes. It is drawn in batches, because a file may limit one trial's size.
struct LargeSample {
    Patients patients;
    Outcomes outcomes;

    void add(const Patients& drawn, const AnalysisSetup& analysis) {
        const Patients& batch = analysis.levels == LevelsUsed::True ? drawn : drawn.asRecorded();
        patients.covariates.resize(batch.covariates.size());
        for (size_t covariate = 0; covariate < batch.covariates.size(); ++covariate) {
            append(patients.covariates[covariate], batch.covariates[covariate]);
        }
        patients.factors.resize(batch.factors.size());
        for (size_t factor = 0; factor < batch.factors.size(); ++factor) {
            patients.factors[factor].levelCount = batch.factors[factor].levelCount;
            append(patients.factors[factor].levels, batch.factors[factor].levels);
        }
        append(patients.person, batch.person);
    }

    template <typename Value>
    static void append(std::vector<Value>& all, const std::vector<Value>& more) {
        all.insert(all.end(), more.begin(), more.end());
    }
};

Patients typicalBatch(const Plan& plan, std::uint64_t number, size_t size) {
    return plan.source->typicalPatients(number, size, plan.scenarios.front().n);
}

size_t batchSizeOf(const Plan& plan) {
    constexpr size_t usualSize = 4000;
    const auto* file = std::get_if<FilePopulation>(&plan.study.population);
    return file && file->sampling == Sampling::WithoutReplacement ? plan.source->profile.cohortSize : usualSize;
}

/// What is observed of these patients at the trial's last look.
Outcomes finalOutcomes(const Plan& plan, const Patients& patients, std::uint64_t trial, const Arms& arms,
                       const Numbers& effects) {
    const LatentOutcomes latent = plan.source->drawOutcomes(patients, 0, trial);
    return outcomeKindOf(plan.study).observe(latent(arms, effects, {}), patients, plan.analysisLooks.back());
}

/// As many as keep a model's matrix within 80 MB.
size_t patientsToFit(const Plan& plan, const AnalysisSetup& analysis) {
    constexpr size_t mostPatients = 400'000;
    constexpr size_t mostCells = 10'000'000;
    const size_t terms = 1 + plan.source->schema.termCount(analysis.covariates);
    return std::min(mostPatients, mostCells / terms);
}

/// Without the terms that come from the allocation, which say nothing about the patients.
AnalysisSetup withFactorsOnly(AnalysisSetup analysis) {
    analysis.usesBlock = false;
    analysis.usesOrder = false;
    analysis.usesGuess = false;
    // With many patients in each, clusters act as strata.
    analysis.strata.insert(analysis.strata.end(), analysis.cluster.begin(), analysis.cluster.end());
    analysis.cluster.clear();
    return analysis;
}

} // namespace

Numbers sampleOfPredictors(const Plan& plan, const Cancellation& cancellation) {
    constexpr size_t fewestPatients = 1'000'000;
    Numbers predictors;
    for (std::uint64_t trial = 0; predictors.size() < fewestPatients; ++trial) {
        cancellation.throwIfRequested();
        LargeSample::append(predictors, plan.source->controlPredictors(typicalBatch(plan, trial, batchSizeOf(plan))));
    }
    return predictors;
}

std::vector<Numbers> overallCategoryShares(const Plan& plan, const Cancellation& cancellation) {
    const OverallRate betterThanZero(sampleOfPredictors(plan, cancellation));
    std::vector<Numbers> byArm;
    for (const double oddsRatio : plan.scenarios.front().effects) {
        Numbers cutpoints = plan.source->shape.cutpoints;
        for (double& cutpoint : cutpoints) {
            cutpoint = std::isinf(cutpoint) ? cutpoint : -logit(betterThanZero.after(std::log(oddsRatio) - cutpoint));
        }
        byArm.push_back(sharesAfter(cutpoints, 0));
    }
    return byArm;
}

Numbers overallResponseRates(const Plan& plan, const Cancellation& cancellation) {
    const OverallRate rate(sampleOfPredictors(plan, cancellation));
    Numbers rates;
    for (const double oddsRatio : plan.scenarios.front().effects) {
        rates.push_back(rate.after(std::log(oddsRatio)));
    }
    return rates;
}

Numbers overallEventShares(const Plan& plan, const Cancellation& cancellation) {
    constexpr double relativeError = 0.002;
    constexpr size_t mostPatients = 4'000'000;
    const ScenarioPlan& scenario = plan.scenarios.front();
    const auto round = static_cast<size_t>(ratioSum(scenario.ratio));
    const size_t room = batchSizeOf(plan);
    const size_t batch = room < round ? room : room - room % round;
    const Arms arms = armsInRatio(scenario.ratio, batch);
    Numbers patients(scenario.ratio.size());
    Numbers events(patients.size());
    Numbers shares(patients.size());
    bool isPrecise = false;
    for (std::uint64_t trial = 0; !isPrecise && trial * batch < mostPatients; ++trial) {
        cancellation.throwIfRequested();
        const Outcomes outcomes = finalOutcomes(plan, typicalBatch(plan, trial, batch), trial, arms, scenario.effects);
        for (size_t patient = 0; patient < batch; ++patient) {
            ++patients[arms[patient]];
            events[arms[patient]] += patient < outcomes.size() ? outcomes.event[patient] : 0;
        }
        isPrecise = true;
        for (size_t arm = 0; arm < shares.size(); ++arm) {
            const double share = shares[arm] = events[arm] / patients[arm];
            isPrecise = isPrecise && share * (1 - share) / patients[arm] < std::pow(relativeError * share, 2);
        }
    }
    return shares;
}

double sdSeenBy(const Plan& plan, const AnalysisSetup& analysis, const Cancellation& cancellation) {
    const PatientSource& source = *plan.source;
    if (!omitsPrognosticVariable(plan.study, analysis)) {
        return source.sd;
    }
    LargeSample sample;
    for (std::uint64_t trial = 0; sample.patients.size() < patientsToFit(plan, analysis); ++trial) {
        cancellation.throwIfRequested();
        const Patients batch = typicalBatch(plan, trial, batchSizeOf(plan));
        sample.add(batch, analysis);
        LargeSample::append(sample.outcomes.response, source.controlPredictors(batch));
    }
    // The variation in expected response that the analysis does not explain adds to the residual SD.
    const TrialData data(sample.patients, std::move(sample.outcomes), cancellation);
    const AnalysisSetup setup = withFactorsOnly(analysis);
    return std::hypot(source.sd, Adjustment(data, setup, {}).fit().residualSd);
}

double logRatioSeenBy(const Plan& plan, const AnalysisSetup& analysis, const Cancellation& cancellation) {
    AnalysisSetup model = withFactorsOnly(analysis);
    model.kind = &entryOf(testKinds(), analysis.outcome->tests.model);
    Scenario scenario = plan.study.scenarios.front();
    scenario.biases = {};
    return Targets(plan.study, *plan.source, cancellation).targetOf(scenario, model).value;
}

} // namespace evenhand
