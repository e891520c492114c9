#include "core/inference/arm_scores.h"
#include "core/inference/catalogue.h"

namespace evenhand {
namespace {

/// Observed minus expected is the sum of fixed scores over an arm, and its variance needs only the running counts of
/// patients at risk. So an allocation costs one pass, with no division.
class LogRank final : public Test {
public:
    LogRank(const RiskSets& riskSets, size_t armCount)
        : riskSets_(riskSets), armCount_(armCount), scores_(riskSets.size()), varianceWeights_(riskSets.size()) {
        for (size_t i = 0; i < scores_.size(); ++i) {
            const double atRisk = static_cast<std::int32_t>(riskSets.atRisk[i]);
            const double events = static_cast<std::int32_t>(riskSets.groupEvents[i]);
            const double others = static_cast<std::int32_t>(std::max(riskSets.atRisk[i] - 1, 1U));
            scores_[i] = events / atRisk;
            varianceWeights_[i] = scores_[i] * (atRisk - events) / (atRisk * others);
        }
        double cumulativeHazard = 0;
        for (size_t i = scores_.size(); i-- > 0;) {
            cumulativeHazard += scores_[i];
            scores_[i] = riskSets.event[i] - cumulativeHazard;
            cumulativeHazard *= keptIf(riskSets.atRisk[i] > 1, 1);
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        if (armCount_ != 2) {
            return ofManyArms(allocation.arms);
        }
        const auto [excess, variance] = sumsOfTwoArms(allocation.arms);
        return resultOfScores({excess}, {variance});
    }

    std::optional<ScoreForm> scoreForm() const override {
        if (armCount_ != 2) {
            return std::nullopt;
        }
        ScoreForm form(scores_.size());
        for (size_t i = 0; i < scores_.size(); ++i) {
            form.add(riskSets_.order[i], riskSets_.atRisk[i] == 1, scores_[i], varianceWeights_[i],
                     riskSets_.atRisk[i]);
        }
        form.finish();
        return form;
    }

    std::optional<SumForm> sumForm() const override {
        ArmScores parts{.scores = Numbers(scores_.size()), .variances = Numbers(scores_.size())};
        double variance = 0;
        for (size_t i = scores_.size(); i-- > 0;) {
            variance += varianceWeights_[i] * riskSets_.atRisk[i];
            parts.scores[riskSets_.order[i]] = scores_[i];
            parts.variances[riskSets_.order[i]] = variance;
            variance = riskSets_.atRisk[i] == 1 ? 0 : variance;
        }
        for (size_t i = 0; i < scores_.size(); ++i) {
            parts.running.push_back({riskSets_.order[i], riskSets_.atRisk[i] == 1, 1, varianceWeights_[i]});
        }
        return parts.sumForm(armCount_);
    }

    std::optional<SumForm> pairForm(size_t arm) const override {
        SumForm form{.pairArm = arm};
        Numbers events(scores_.size());
        for (size_t i = 0; i < scores_.size(); ++i) {
            events[riskSets_.order[i]] = riskSets_.event[i];
            form.pairSteps.push_back(
                {riskSets_.order[i], riskSets_.atRisk[i] == 1, riskSets_.event[i] > 0, riskSets_.groupEvents[i] > 0});
        }
        form.addSum(events);
        form.statisticOf = [arm](const ArmSums& sums) {
            return sums.pairVariance() > 0
                       ? (sums.sum(0, arm) - sums.pairExpectedEvents()) / std::sqrt(sums.pairVariance())
                       : notANumber;
        };
        return form;
    }

private:
    /// This is not inlined, because the calls that follow it would make the compiler keep the sums in memory.
    [[gnu::noinline]] std::pair<double, double> sumsOfTwoArms(const Arms& arms) const {
        double excess = 0;
        double variance = 0;
        std::uint32_t treatedAtRisk = 0;
        for (size_t i = 0; i < scores_.size(); ++i) {
            const Arm treated = arms[riskSets_.order[i]];
            treatedAtRisk = keptIf(riskSets_.atRisk[i] > 1, treatedAtRisk) + treated;
            excess += treated * scores_[i];
            variance += varianceWeights_[i] *
                        static_cast<double>(std::int64_t{treatedAtRisk} * (riskSets_.atRisk[i] - treatedAtRisk));
        }
        return {excess, variance};
    }

    TestResult ofManyArms(const Arms& arms) const {
        Numbers excess(armCount_, 0);
        Numbers atRisk(armCount_, 0);
        Numbers covariance(armCount_ * armCount_, 0);
        for (size_t i = 0; i < scores_.size(); ++i) {
            if (riskSets_.atRisk[i] == 1) {
                atRisk.assign(armCount_, 0);
            }
            ++atRisk[arms[riskSets_.order[i]]];
            excess[arms[riskSets_.order[i]]] += scores_[i];
            if (varianceWeights_[i] > 0) {
                addHypergeometricCovariance(covariance, atRisk, varianceWeights_[i]);
            }
        }
        return resultOfScores(excess, covariance);
    }

    const RiskSets& riskSets_;
    size_t armCount_;
    Numbers scores_;          ///< The event flag minus the stratum's Nelson-Aalen estimate, in risk order.
    Numbers varianceWeights_; ///< Zero, except at the last patient of each time that has events.
};

} // namespace

TestKind logRankKind() {
    return {
        .key = "logrank",
        .name = "Log-rank",
        .abbreviation = "LR",
        .help = "Observed minus expected events in the experimental arm, summed over the strata.",
        .usesRanks = true,
        .isSkewedByUnequalRatio = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<LogRank>(data.riskSets(setup.strata), setup.armCount);
        },
    };
}

} // namespace evenhand
