#include "core/inference/arm_scores.h"
#include "core/inference/catalogue.h"

namespace evenhand {
namespace {

/// Observed minus expected is the sum of fixed scores over an arm, and its variance needs only the running counts of
/// patients at risk. Both lists are in risk order.
struct LogRankTerms {
    explicit LogRankTerms(const RiskSets& riskSets) : scores(riskSets.size()), varianceWeights(riskSets.size()) {
        for (size_t i = 0; i < scores.size(); ++i) {
            // With signed whole numbers the loop has no branch, and the compiler can use vectors.
            const auto count = static_cast<std::int32_t>(riskSets.atRisk[i]);
            const double atRisk = count;
            const double events = static_cast<std::int32_t>(riskSets.groupEvents[i]);
            const double others = count - static_cast<std::int32_t>(count > 1);
            scores[i] = events / atRisk;
            varianceWeights[i] = scores[i] * (atRisk - events) / (atRisk * others);
        }
        double cumulativeHazard = 0;
        for (size_t i = scores.size(); i-- > 0;) {
            cumulativeHazard += scores[i];
            scores[i] = riskSets.event[i] - cumulativeHazard;
            cumulativeHazard *= static_cast<std::int32_t>(keptIf(riskSets.atRisk[i] > 1, 1));
        }
    }

    Numbers scores;          ///< The event flag minus the stratum's Nelson-Aalen estimate.
    Numbers varianceWeights; ///< Zero, except at the last patient of each time that has events.
};

class LogRank final : public Test {
public:
    LogRank(const RiskSets& riskSets, size_t armCount) : riskSets_(riskSets), armCount_(armCount) {}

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
        const auto& [scores, varianceWeights] = terms();
        ScoreForm form(riskSets_.size());
        for (size_t i = 0; i < riskSets_.size(); ++i) {
            form.add(riskSets_.order[i], riskSets_.atRisk[i] == 1, scores[i], varianceWeights[i], riskSets_.atRisk[i]);
        }
        form.finish();
        return form;
    }

    std::optional<SumForm> sumForm() const override {
        const auto& [scores, varianceWeights] = terms();
        ArmScores parts{.scores = Numbers(riskSets_.size()), .variances = Numbers(riskSets_.size())};
        double variance = 0;
        for (size_t i = riskSets_.size(); i-- > 0;) {
            variance += varianceWeights[i] * riskSets_.atRisk[i];
            parts.scores[riskSets_.order[i]] = scores[i];
            parts.variances[riskSets_.order[i]] = variance;
            variance = riskSets_.atRisk[i] == 1 ? 0 : variance;
        }
        for (size_t i = 0; i < riskSets_.size(); ++i) {
            parts.running.push_back({riskSets_.order[i], riskSets_.atRisk[i] == 1, 1, varianceWeights[i]});
        }
        return parts.sumForm(armCount_);
    }

    std::optional<SumForm> pairForm(size_t arm) const override {
        SumForm form{.pairArm = arm};
        Numbers events(riskSets_.size());
        for (size_t i = 0; i < riskSets_.size(); ++i) {
            events[riskSets_.order[i]] = riskSets_.event[i];
            form.pairSteps.push_back(
                {riskSets_.order[i], riskSets_.atRisk[i] == 1, events[riskSets_.order[i]], riskSets_.groupEvents[i]});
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
        double expected = 0;
        double variance = 0;
        std::uint32_t observed = 0;
        std::uint32_t treatedAtRisk = 0;
        for (size_t i = 0; i < riskSets_.size(); ++i) {
            const Arm treated = arms[riskSets_.order[i]];
            const std::uint32_t atRisk = riskSets_.atRisk[i];
            const std::uint32_t events = riskSets_.groupEvents[i];
            treatedAtRisk = keptIf(atRisk > 1, treatedAtRisk) + treated;
            observed += treated & riskSets_.event[i];
            const double share = treatedAtRisk / static_cast<double>(atRisk);
            const double expectedHere = events * share;
            expected += expectedHere;
            double varianceHere = expectedHere * (1 - share);
            if (events > 1) {
                varianceHere *= (atRisk - events) / static_cast<double>(atRisk - 1);
            }
            variance += varianceHere;
        }
        return {observed - expected, variance};
    }

    const LogRankTerms& terms() const {
        if (!terms_) {
            terms_.emplace(riskSets_);
        }
        return *terms_;
    }

    TestResult ofManyArms(const Arms& arms) const {
        const auto& [scores, varianceWeights] = terms();
        Numbers excess(armCount_, 0);
        Numbers atRisk(armCount_, 0);
        Numbers covariance(armCount_ * armCount_, 0);
        for (size_t i = 0; i < riskSets_.size(); ++i) {
            if (riskSets_.atRisk[i] == 1) {
                atRisk.assign(armCount_, 0);
            }
            ++atRisk[arms[riskSets_.order[i]]];
            excess[arms[riskSets_.order[i]]] += scores[i];
            if (varianceWeights[i] > 0) {
                addHypergeometricCovariance(covariance, atRisk, varianceWeights[i]);
            }
        }
        return resultOfScores(excess, covariance);
    }

    const RiskSets& riskSets_;
    size_t armCount_;
    mutable std::optional<LogRankTerms> terms_; ///< One allocation of two arms is quicker without them.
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
