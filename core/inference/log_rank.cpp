#include "core/inference/catalogue.h"

#include <cmath>

namespace evenhand {
namespace {

/// Observed minus expected is the sum of fixed scores over the experimental arm, and its variance needs only the
/// running count of that arm's patients at risk. So an allocation costs one pass, with no division.
class LogRank final : public Test {
public:
    explicit LogRank(const RiskSets& riskSets)
        : riskSets_(riskSets), scores_(riskSets.order.size()), varianceWeights_(riskSets.groups.size()) {
        double cumulativeHazard = 0;
        for (size_t g = riskSets.groups.size(); g-- > 0;) {
            const TimeGroup& group = riskSets.groups[g];
            const double atRisk = group.atRisk;
            const double events = group.events;
            cumulativeHazard += events / atRisk;
            varianceWeights_[g] = atRisk > 1 ? events * (atRisk - events) / (atRisk * atRisk * (atRisk - 1)) : 0;
            for (size_t i = group.begin; i < group.end; ++i) {
                scores_[i] = riskSets.event[i] - cumulativeHazard;
            }
            cumulativeHazard = group.opensStratum() ? 0 : cumulativeHazard;
        }
    }

    TestResult apply(const Arms& arms) const override {
        const Sums<1> sums = sum<1>([&arms](size_t patient) { return &arms[patient]; });
        return {.informative = sums.variance[0] > 0, .statistic = sums.z(0)};
    }

    LaneStatistics applyToLanes(const LaneArms& arms, size_t lanes) const override {
        const Sums<laneCount> sums = sum<laneCount>([&arms](size_t patient) { return arms[patient].data(); });
        LaneStatistics statistics{};
        for (size_t lane = 0; lane < lanes; ++lane) {
            statistics[lane] = sums.z(lane);
        }
        return statistics;
    }

private:
    template <size_t Lanes>
    struct Sums {
        std::array<double, Lanes> excess{};
        std::array<double, Lanes> variance{};

        double z(size_t lane) const { return variance[lane] > 0 ? excess[lane] / std::sqrt(variance[lane]) : 0; }
    };

    template <size_t Lanes, typename ArmsOf>
    Sums<Lanes> sum(ArmsOf armsOf) const {
        std::array<double, Lanes> excess{};
        std::array<double, Lanes> variance{};
        std::array<double, Lanes> treatedAtRisk{};
        for (size_t g = 0; g < riskSets_.groups.size(); ++g) {
            const TimeGroup group = riskSets_.groups[g];
            if (group.opensStratum()) {
                treatedAtRisk.fill(0);
            }
            for (size_t i = group.begin; i < group.end; ++i) {
                const Arm* treated = armsOf(riskSets_.order[i]);
                const double score = scores_[i];
                for (size_t lane = 0; lane < Lanes; ++lane) {
                    treatedAtRisk[lane] += treated[lane];
                    excess[lane] += treated[lane] * score;
                }
            }
            if (const double weight = varianceWeights_[g]; weight > 0) {
                for (size_t lane = 0; lane < Lanes; ++lane) {
                    variance[lane] += weight * (treatedAtRisk[lane] * (group.atRisk - treatedAtRisk[lane]));
                }
            }
        }
        return {excess, variance};
    }

    const RiskSets& riskSets_;
    Numbers scores_;          ///< The event flag minus the stratum's Nelson-Aalen estimate, in risk order.
    Numbers varianceWeights_; ///< Per time group.
};

} // namespace

TestKind logRankKind() {
    return {
        .key = "logrank",
        .name = "Log-rank",
        .abbreviation = "LR",
        .help = "Observed minus expected events in the experimental arm, summed over the strata.",
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<LogRank>(data.riskSets(setup.strata));
        },
    };
}

} // namespace evenhand
