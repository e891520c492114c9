#include "core/engine/trial.h"

#include "core/inference/analyses.h"
#include "core/measures/balance.h"
#include "core/measures/guessing.h"
#include "core/measures/hidden_covariates.h"
#include "core/measures/sequence_tally.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

Trial::Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation)
    : plan_(plan), scenario_(plan.scenarios[scenario]), number_(number), cancellation_(cancellation),
      patients_(plan.source->recruit(plan.study.seed, number, scenario_.n)) {
    if (plan.reportsLoss) {
        loss_.emplace(patients_);
    }
    hidden_ =
        drawHiddenCovariates(plan.study.hiddenCovariates.streams, scenario_.n, {{plan.study.seed, "hidden"}, number});
    if (!plan.analyses.empty()) {
        latent_ = plan.source->drawOutcomes(patients_, plan.study.seed, number);
    }
}

void Trial::run(const CellPlan& cell, bool withPValues, std::span<double> values, std::span<double> course) const {
    cancellation_.throwIfRequested();
    const Arms arms = allocate(cell, values, course);
    measureBalance(arms, values);
    if (latent_) {
        analyze(cell, arms, withPValues, values);
    }
}

Arms Trial::allocate(const CellPlan& cell, std::span<double> values, std::span<double> course) const {
    const std::unique_ptr<Procedure> procedure = cell.procedure.start(patients_);
    RandomStream stream(cell.allocationKey, number_);
    SequenceTally tally(scenario_.ratio, scenario_.course, course);
    Arms arms(scenario_.n);
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<const Option> options = procedure->options(patient);
        const size_t picked = pickOption(options, stream.coarseUniform());
        arms[patient] = options[picked].arm;
        tally.add(options, arms[patient]);
        procedure->record(patient, picked);
    }
    writeSequenceTotals(tally.totals(), scenario_.n, plan_.layout, values);
    return arms;
}

void Trial::measureBalance(const Arms& arms, std::span<double> values) const {
    const Ratio& ratio = scenario_.ratio;
    const auto at = [&](Quantity quantity, size_t index = 0) -> double& {
        return values[plan_.layout.column(quantity, index)];
    };
    for (size_t set = 0; set < plan_.balanceSets.size(); ++set) {
        at(Quantity::StratumImbalance, set) = largestImbalance(arms, patients_.strata(plan_.balanceSets[set]), ratio);
    }
    const MarginalImbalance margins = marginalImbalance(arms, patients_, ratio);
    at(Quantity::MarginalImbalance) = margins.largest;
    at(Quantity::MeanMarginalImbalance) = margins.mean;
    if (loss_) {
        at(Quantity::Loss) = loss_->of(arms, ratio);
    }
    if (plan_.centre) {
        at(Quantity::GuessCentre) =
            countingScoreWithin(patients_.strata({*plan_.centre}), arms, ratio) / static_cast<double>(arms.size());
    }
    for (size_t look = 0; look < plan_.study.looks.size(); ++look) {
        if (const size_t seen = patientsAtLook(plan_.study.looks[look], arms.size()); seen <= arms.size()) {
            const std::span<const Arm> soFar = std::span(arms).first(seen);
            at(Quantity::LookImbalance, look) = largestImbalance(soFar, patients_.strata({}), ratio);
            at(Quantity::LookMarginalImbalance, look) = marginalImbalance(soFar, patients_, ratio).largest;
        }
    }
    for (size_t stream = 0; stream < hidden_.size(); ++stream) {
        at(Quantity::CovariateGap, stream) =
            gapBetweenArms(hidden_[stream], arms, ratio.size()) > plan_.study.hiddenCovariates.gap;
    }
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
