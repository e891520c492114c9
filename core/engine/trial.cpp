#include "core/engine/trial.h"

#include "core/inference/analyses.h"
#include "core/measures/balance.h"
#include "core/measures/guessing.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

Trial::Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation)
    : plan_(plan), scenario_(plan.scenarios[scenario]), number_(number), cancellation_(cancellation),
      patients_(plan.source->recruit(plan.study.seed, number, scenario_.n)) {
    if (!plan.analyses.empty()) {
        latent_ = plan.source->drawOutcomes(patients_, plan.study.seed, number);
    }
}

void Trial::run(const CellPlan& cell, bool withPValues, std::span<double> values) const {
    cancellation_.throwIfRequested();
    const Arms arms = allocate(cell, values);
    for (size_t set = 0; set < plan_.balanceSets.size(); ++set) {
        values[plan_.layout.column(Quantity::StratumImbalance, set)] =
            largestImbalance(arms, patients_.strata(plan_.balanceSets[set]), scenario_.ratio);
    }
    if (latent_) {
        analyze(cell, arms, withPValues, values);
    }
}

Arms Trial::allocate(const CellPlan& cell, std::span<double> values) const {
    const Ratio& ratio = scenario_.ratio;
    const std::unique_ptr<Procedure> procedure = cell.procedure(patients_);
    RandomStream stream(cell.allocationKey, number_);
    Arms arms(scenario_.n);
    std::vector<int> counts(ratio.size(), 0);
    Numbers probabilities(ratio.size());
    double countingScore = 0;
    double informedScore = 0;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<const Option> options = procedure->options(patient);
        std::ranges::fill(probabilities, 0);
        for (const Option& option : options) {
            probabilities[option.arm] += option.probability;
        }
        const size_t picked = pickOption(options, stream.coarseUniform());
        const Arm arm = arms[patient] = options[picked].arm;
        procedure->record(patient, picked);
        countingScore += countingGuessScore(counts, ratio, arm);
        informedScore += informedGuessScore(probabilities, arm);
        ++counts[arm];
    }
    const Layout& layout = plan_.layout;
    values[layout.column(Quantity::Imbalance)] = imbalanceOf(counts, ratio);
    values[layout.column(Quantity::GuessCounts)] = countingScore / static_cast<double>(arms.size());
    values[layout.column(Quantity::GuessInformed)] = informedScore / static_cast<double>(arms.size());
    return arms;
}

void Trial::analyze(const CellPlan& cell, const Arms& arms, bool withPValues, std::span<double> values) const {
    const TrialData data(patients_, latent_(arms, scenario_.effects), cancellation_);
    const std::vector<AnalysisResult> results =
        applyAnalyses(plan_.analyses, data, arms, {cell.procedure, cell.reallocationKey, number_, !withPValues});
    for (size_t i = 0; i < results.size(); ++i) {
        const auto set = [&](Quantity quantity, double value) { values[plan_.layout.column(quantity, i)] = value; };
        const TestResult& test = results[i].test;
        const bool failed = std::isnan(test.estimate);
        const bool covered =
            std::abs(test.estimate - scenario_.truth) <= plan_.analyses[i].criticalValue * test.standardError;
        set(Quantity::Statistic, test.statistic);
        set(Quantity::PValue, results[i].pValue);
        set(Quantity::Rejected, results[i].rejected);
        set(Quantity::Estimate, test.estimate);
        set(Quantity::StandardError, test.standardError);
        set(Quantity::Covered, failed ? notANumber : covered);
        set(Quantity::Failed, failed);
    }
}

} // namespace evenhand
