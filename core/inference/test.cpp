#include "core/inference/test.h"

#include <cmath>

namespace evenhand {

const RiskSets& TrialData::riskSets(const FactorSet& strata) const {
    auto known = riskSets_.find(strata);
    if (known == riskSets_.end()) {
        known = riskSets_.emplace(strata, riskSetsOf(byTime_, outcomes_, patients_.strata(strata))).first;
    }
    return known->second;
}

LaneStatistics Test::applyToLanes(const LaneArms& arms, size_t lanes) const {
    LaneStatistics statistics{};
    Arms ofLane(arms.size());
    for (size_t lane = 0; lane < lanes; ++lane) {
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            ofLane[patient] = arms[patient][lane];
        }
        statistics[lane] = apply(ofLane).statistic;
    }
    return statistics;
}

double asymptoticPValue(const TestResult& result, int sides) {
    if (!result.informative) {
        return 1;
    }
    return sides == 1 ? normalCdf(result.statistic) : 2 * normalCdf(-std::abs(result.statistic));
}

} // namespace evenhand
