#include "core/inference/catalogue.h"

namespace evenhand {
namespace {

/// Observed minus expected is the sum of fixed scores over an arm, and its variance needs only the running counts of
/// patients at risk. So an allocation costs one pass, with no division.
class LogRank final : public Test {
public:
    LogRank(const RiskSets& riskSets, size_t armCount)
        : riskSets_(riskSets), armCount_(armCount), scores_(riskSets.order.size()),
          varianceWeights_(riskSets.groups.size()) {
        double cumulativeHazard = 0;
        for (size_t g = riskSets.groups.size(); g-- > 0;) {
            const TimeGroup& group = riskSets.groups[g];
            const double atRisk = group.atRisk;
            const double events = group.events;
            const double hazard = events / atRisk;
            cumulativeHazard += hazard;
            varianceWeights_[g] =
                group.events > 1 ? hazard * (atRisk - events) / (atRisk * (atRisk - 1)) : hazard * hazard;
            for (size_t i = group.begin; i < group.end; ++i) {
                scores_[i] = riskSets.event[i] - cumulativeHazard;
            }
            cumulativeHazard = group.opensStratum() ? 0 : cumulativeHazard;
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        return armCount_ == 2 ? ofTwoArms(allocation.arms) : ofManyArms(allocation.arms);
    }

    std::optional<ScoreForm> scoreForm() const override {
        if (armCount_ != 2) {
            return std::nullopt;
        }
        ScoreForm form(scores_.size());
        for (size_t g = 0; g < riskSets_.groups.size(); ++g) {
            const TimeGroup& group = riskSets_.groups[g];
            // Nothing comes from a stratum of one, or from patients who left theirs before its first event.
            const bool isLast = g + 1 == riskSets_.groups.size() || riskSets_.groups[g + 1].opensStratum();
            if (isLast && (group.atRisk == 1 || group.events == 0)) {
                continue;
            }
            for (size_t i = group.begin; i < group.end; ++i) {
                form.add(riskSets_.order[i], group.opensStratum() && i == group.begin, scores_[i],
                         i + 1 == group.end ? varianceWeights_[g] : 0, group.atRisk);
            }
        }
        form.finish();
        return form;
    }

private:
    TestResult ofTwoArms(const Arms& arms) const {
        double excess = 0;
        double variance = 0;
        double treatedAtRisk = 0;
        for (size_t g = 0; g < riskSets_.groups.size(); ++g) {
            const TimeGroup& group = riskSets_.groups[g];
            treatedAtRisk = group.opensStratum() ? 0 : treatedAtRisk;
            for (size_t i = group.begin; i < group.end; ++i) {
                const double treated = arms[riskSets_.order[i]];
                treatedAtRisk += treated;
                excess += treated * scores_[i];
            }
            variance += varianceWeights_[g] * (treatedAtRisk * (group.atRisk - treatedAtRisk));
        }
        return resultOfScores({excess}, {variance});
    }

    TestResult ofManyArms(const Arms& arms) const {
        Numbers excess(armCount_, 0);
        Numbers atRisk(armCount_, 0);
        Numbers covariance(armCount_ * armCount_, 0);
        for (size_t g = 0; g < riskSets_.groups.size(); ++g) {
            const TimeGroup& group = riskSets_.groups[g];
            if (group.opensStratum()) {
                atRisk.assign(armCount_, 0);
            }
            for (size_t i = group.begin; i < group.end; ++i) {
                ++atRisk[arms[riskSets_.order[i]]];
                excess[arms[riskSets_.order[i]]] += scores_[i];
            }
            addHypergeometricCovariance(covariance, atRisk, varianceWeights_[g]);
        }
        return resultOfScores(excess, covariance);
    }

    const RiskSets& riskSets_;
    size_t armCount_;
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
        .outcome = OutcomeType::Survival,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<LogRank>(data.riskSets(setup.strata), setup.armCount);
        },
    };
}

} // namespace evenhand
