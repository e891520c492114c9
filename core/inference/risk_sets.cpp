#include "core/inference/risk_sets.h"

#include <algorithm>

namespace evenhand {
namespace {

/// Scaling turns 70 / 0.7 into 100.00000000000001, which must still tie with 100.
constexpr double roundingNoise = 1e-14;

} // namespace

Indices byDescendingTime(const Outcomes& outcomes) {
    std::vector<std::pair<double, std::uint32_t>> keyed(outcomes.time.size());
    for (std::uint32_t patient = 0; patient < keyed.size(); ++patient) {
        keyed[patient] = {-outcomes.time[patient], patient};
    }
    std::ranges::sort(keyed);
    Indices order(keyed.size());
    std::ranges::transform(keyed, order.begin(), [](const auto& entry) { return entry.second; });
    return order;
}

RiskSets riskSetsOf(const Indices& byTime, const Outcomes& outcomes, const Strata& strata) {
    RiskSets sets;
    sets.order = strata.count > 1 ? sortedByKey(byTime, strata.ofPatient, strata.count) : byTime;
    sets.event.reserve(byTime.size());
    sets.groups.reserve(byTime.size());
    std::uint32_t stratumBegin = 0;
    for (std::uint32_t i = 0; i < sets.order.size(); ++i) {
        const std::uint32_t patient = sets.order[i];
        const std::uint32_t previous = sets.order[i > 0 ? i - 1 : 0];
        if (strata.ofPatient[patient] != strata.ofPatient[previous]) {
            stratumBegin = i;
        }
        if (i == stratumBegin || outcomes.time[patient] < outcomes.time[previous] * (1 - roundingNoise)) {
            sets.groups.push_back({i, i, 0, 0});
        }
        sets.event.push_back(outcomes.event[patient]);
        TimeGroup& group = sets.groups.back();
        group.end = i + 1;
        group.events += outcomes.event[patient];
        group.atRisk = group.end - stratumBegin;
    }
    return sets;
}

} // namespace evenhand
