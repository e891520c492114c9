#include "core/inference/risk_sets.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace evenhand {
namespace {

/// Scaling turns 70 / 0.7 into 100.00000000000001, which must still tie with 100.
constexpr double roundingNoise = 1e-14;

/// Keys of so many bits that never rise with the time. They are even in its logarithm, over 16 doublings below the
/// longest time; shorter times share the last key.
Indices coarseKeysOf(const Numbers& times, unsigned bits) {
    constexpr unsigned spanBits = 23 + 4;
    Indices keys(times.size());
    std::int32_t longest = 0;
    for (size_t i = 0; i < keys.size(); ++i) {
        keys[i] = std::bit_cast<std::uint32_t>(static_cast<float>(times[i])) & 0x7FFFFFFFU;
        longest = std::max(longest, static_cast<std::int32_t>(keys[i]));
    }
    for (std::uint32_t& key : keys) {
        key = static_cast<std::uint32_t>(std::min(longest - static_cast<std::int32_t>(key), (1 << spanBits) - 1)) >>
              (spanBits - bits);
    }
    return keys;
}

} // namespace

Indices byDescendingTime(const Outcomes& outcomes) {
    // A radix sort on the leading bits leaves only short runs for comparisons, which mispredict every other branch.
    const Numbers& times = outcomes.time;
    const size_t n = times.size();
    const unsigned digitBits = n <= 1500 ? 8 : 11;
    Indices keys = coarseKeysOf(times, 2 * digitBits);
    const std::uint32_t digitMask = (1U << digitBits) - 1;
    Indices starts(size_t{2} << digitBits, 0);
    std::uint32_t* low = starts.data();
    std::uint32_t* high = low + digitMask + 1;
    for (const std::uint32_t key : keys) {
        ++low[key & digitMask];
        ++high[key >> digitBits];
    }
    std::exclusive_scan(low, high, low, 0U);
    std::exclusive_scan(high, high + digitMask + 1, high, 0U);
    Indices halfway(n);
    for (std::uint32_t patient = 0; patient < n; ++patient) {
        halfway[low[keys[patient] & digitMask]++] = patient;
    }
    Indices order(n);
    for (const std::uint32_t patient : halfway) {
        order[high[keys[patient] >> digitBits]++] = patient;
    }

    for (size_t i = 1; i < n; ++i) {
        if (times[order[i]] > times[order[i - 1]]) {
            const auto inRun = [&, key = keys[order[i]]](std::uint32_t patient) { return keys[patient] == key; };
            const auto here = order.begin() + static_cast<std::ptrdiff_t>(i);
            const auto end = std::find_if_not(here, order.end(), inRun);
            std::sort(std::find_if_not(std::reverse_iterator(here), order.rend(), inRun).base(), end,
                      [&times](std::uint32_t one, std::uint32_t other) {
                          return times[one] > times[other] || (times[one] == times[other] && one < other);
                      });
            i = static_cast<size_t>(end - order.begin()) - 1;
        }
    }
    return order;
}

RiskSets riskSetsOf(const Indices& byTime, const Outcomes& outcomes, const Strata& strata) {
    RiskSets sets;
    sets.order = strata.count > 1 ? sortedByKey(byTime, strata.ofPatient, strata.count) : byTime;
    sets.event = valuesAt(outcomes.event, sets.order);
    sets.groups.resize(byTime.size());
    TimeGroup* const groups = sets.groups.data();
    TimeGroup group{};
    size_t count = 0;
    std::uint32_t stratumBegin = 0;
    std::uint32_t stratum = UINT32_MAX;
    double earlierFrom = 0;
    for (std::uint32_t i = 0; i < sets.order.size(); ++i) {
        const std::uint32_t patient = sets.order[i];
        const double time = outcomes.time[patient];
        stratumBegin =
            std::exchange(stratum, strata.ofPatient[patient]) != strata.ofPatient[patient] ? i : stratumBegin;
        if (time < earlierFrom || i == stratumBegin) {
            group = {i, i, 0, 0};
            ++count;
        }
        earlierFrom = time * (1 - roundingNoise);
        group.end = i + 1;
        group.events += sets.event[i];
        group.atRisk = group.end - stratumBegin;
        groups[count - 1] = group;
    }
    sets.groups.resize(count);
    return sets;
}

} // namespace evenhand
