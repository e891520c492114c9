#include "core/inference/model_scores.h"
#include "core/regression/scores.h"
#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {

namespace {

/// An event takes the square of its risk set's mean from the information. With S the sum over the risk set, T that over
/// the tied events and f Efron's share of them that is left, the mean's numerator is (S − T) + f·T. Its square is
/// (1 − f)·(S − T)² + f·S² + (f² − f)·T², and each of these is a running sum.
void addRiskSetSteps(ArmScores& parts, const RiskSets& riskSets, const Numbers& risks, Ties ties) {
    std::vector<RunningStep> tiedSteps;
    double total = 0;
    for (const TimeGroup& group : riskSets.timeGroups()) {
        total = group.opensStratum() ? 0 : total;
        const size_t first = parts.running.size();
        std::array<double, 2> sums{}; // Of the censored patients, who come first, and of the events.
        for (const std::uint8_t isEvent : {0, 1}) {
            for (std::uint32_t i = group.begin; i < group.end; ++i) {
                if (const std::uint32_t patient = riskSets.order[i]; riskSets.event[i] == isEvent) {
                    parts.running.push_back(
                        {patient, group.opensStratum() && parts.running.size() == first, risks[patient], 0});
                    sums[isEvent] += risks[patient];
                }
            }
        }
        total += sums[0];
        double withoutTied = 0;
        double ofTied = 0;
        for (std::uint32_t j = 0; j < group.events; ++j) {
            const double left = ties == Ties::Efron ? 1 - j / static_cast<double>(group.events) : 1;
            const double weight = 1 / std::pow(total + left * sums[1], 2);
            withoutTied += (1 - left) * weight;
            parts.running.back().weight += left * weight;
            ofTied += (left * left - left) * weight;
        }
        total += sums[1];
        if (ofTied != 0) {
            const size_t firstEvent = parts.running.size() - group.events;
            if (!parts.running[firstEvent].restarts) {
                parts.running[firstEvent - 1].weight += withoutTied;
            }
            for (size_t i = firstEvent; i < parts.running.size(); ++i) {
                tiedSteps.push_back({parts.running[i].patient, i == firstEvent, parts.running[i].value, 0});
            }
            tiedSteps.back().weight = ofTied;
        }
    }
    parts.running.insert(parts.running.end(), tiedSteps.begin(), tiedSteps.end());
}

/// Relative to each stratum's largest. The limit keeps the inverse square of a risk finite.
Numbers risksOf(const Adjustment& model, const ModelFit& fit) {
    constexpr double lowestLogRisk = -300;
    Numbers slopes;
    std::ranges::transform(fit.coefficients, std::back_inserter(slopes), &Coefficient::estimate);
    Numbers risks = model.covariates.times(slopes);
    const Strata& strata = model.strata();
    Numbers largest(strata.count, -HUGE_VAL);
    for (size_t patient = 0; patient < risks.size(); ++patient) {
        largest[strata.ofPatient[patient]] = std::max(largest[strata.ofPatient[patient]], risks[patient]);
    }
    for (size_t patient = 0; patient < risks.size(); ++patient) {
        risks[patient] = std::exp(std::max(risks[patient] - largest[strata.ofPatient[patient]], lowestLogRisk));
    }
    return risks;
}

class ModelScoreTest final : public Test {
public:
    ModelScoreTest(const TrialData& data, const AnalysisSetup& setup, std::unique_ptr<Test> wald)
        : data_(data), setup_(setup), wald_(std::move(wald)),
          isFixed_(!setup.dependsOnAllocation() && !setup.isPairwise()) {
        if (isFixed_) {
            fixed_ = partsFor({});
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        TestResult result = wald_->apply(allocation);
        const TestResult score = scoreTestOf(allocation);
        result.informative = score.informative;
        result.statistic = score.statistic;
        result.contrasts = score.contrasts;
        result.replacesWald = false;
        return result;
    }

    double statisticOf(const Allocation& allocation) const override { return scoreTestOf(allocation).statistic; }

    std::optional<SumForm> sumForm() const override {
        return fixed_ ? std::optional(fixed_->sumForm(setup_.armCount)) : std::nullopt;
    }

private:
    /// Empty if the model without treatment does not converge. To test one of several arms, it has the others' terms.
    std::optional<ArmScores> partsFor(const Allocation& allocation) const {
        Adjustment model(data_, setup_, allocation);
        if (setup_.isPairwise()) {
            Arms merged = allocation.arms;
            std::ranges::replace(merged, static_cast<Arm>(setup_.arm), Arm{0});
            model.covariates.addIndicators(merged, setup_.armCount);
        }
        const ModelFit fit = model.fit();
        return fit.converged ? std::optional(scoresOfModel(data_, setup_, model, fit)) : std::nullopt;
    }

    TestResult scoreTestOf(const Allocation& allocation) const {
        if (isFixed_) {
            return fixed_ ? fixed_->testOf(allocation.arms, setup_.armCount) : TestResult();
        }
        const std::optional<ArmScores> parts = partsFor(allocation);
        if (!parts || !setup_.isPairwise()) {
            return parts ? parts->testOf(allocation.arms, setup_.armCount) : TestResult();
        }
        Arms isInArm;
        for (const Arm arm : allocation.arms) {
            isInArm.push_back(arm == setup_.arm ? 1 : 0);
        }
        return parts->testOf(isInArm, 2);
    }

    const TrialData& data_;
    const AnalysisSetup& setup_;
    std::unique_ptr<Test> wald_;
    bool isFixed_; ///< Whether one fit serves every allocation.
    std::optional<ArmScores> fixed_;
};

} // namespace

ArmScores scoresOfModel(const TrialData& data, const AnalysisSetup& setup, const Adjustment& model,
                        const ModelFit& fit) {
    const Outcomes& outcomes = data.outcomes();
    const Strata& strata = model.strata();
    ArmScores parts{.scores = fit.residuals, .variances = setup.outcome->scoreVariances(outcomes, fit)};
    if (std::optional<std::vector<Numbers>> columns = setup.outcome->scoreColumns(model.problem())) {
        parts.columns = std::move(*columns);
        return parts;
    }
    if (setup.outcome->usesRiskSets) {
        addRiskSetSteps(parts, riskSetsOf(byDescendingTime(outcomes), outcomes, strata), risksOf(model, fit),
                        setup.ties);
    } else {
        Numbers weights(strata.count, 0);
        for (size_t patient = 0; patient < outcomes.size(); ++patient) {
            weights[strata.ofPatient[patient]] += parts.variances[patient];
        }
        for (double& weight : weights) {
            weight = weight > 0 ? 1 / weight : 0;
        }
        parts.centreWithin(strata, parts.variances, weights);
    }
    parts.allowFor(model.covariates, fit);
    return parts;
}

std::optional<SumForm> linearModelForm(const TrialData& data, const AnalysisSetup& setup) {
    if (!setup.outcome->hasLinearModel || setup.dependsOnAllocation() || !setup.cluster.empty()) {
        return std::nullopt;
    }
    const Adjustment model(data, setup, {});
    const ModelFit fit = model.fit();
    const auto squaresOf = [](const Numbers& values) {
        return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    };
    const double squares = squaresOf(fit.residuals);
    const double safeSquares = 1e-6 * squaresOf(centredWithin(model.strata(), data.outcomes().response));
    const auto contrasts = static_cast<double>(setup.armCount - 1);
    const double df = fit.residualDf - contrasts;
    if (df <= 0 || squares <= safeSquares) {
        return std::nullopt;
    }
    return scoresOfModel(data, setup, model, fit)
        .sumForm(std::max<size_t>(setup.arm, 1), [=, isGlobal = setup.isGlobal()](const ScoreSummary& summary) {
            const double left = squares - summary.chiSquared;
            if (!(left > safeSquares)) {
                return notANumber;
            }
            return isGlobal ? summary.chiSquared / contrasts / (left / df) : summary.z / std::sqrt(left / df);
        });
}

std::unique_ptr<Test> bindScoreTest(const TrialData& data, const AnalysisSetup& setup, std::unique_ptr<Test> wald) {
    return std::make_unique<ModelScoreTest>(data, setup, std::move(wald));
}

} // namespace evenhand
