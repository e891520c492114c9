#include "core/measures/balance.h"

#include "core/base/moments.h"

#include <algorithm>
#include <cstdlib>
#include <limits>

namespace evenhand {

double imbalanceOf(std::span<const int> counts, const Ratio& ratio) {
    if (ratio.size() == 2) {
        return std::abs(counts[1] * ratio[0] - counts[0] * ratio[1]) / static_cast<double>(ratio[0] * ratio[1]);
    }
    double fewest = std::numeric_limits<double>::infinity();
    double most = 0;
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        const double rounds = counts[arm] / static_cast<double>(ratio[arm]);
        fewest = std::min(fewest, rounds);
        most = std::max(most, rounds);
    }
    return most - fewest;
}

double maxImbalanceOfTwoArms(const Arms& arms, const Ratio& ratio) {
    const int round = ratio[0] + ratio[1];
    int lead = 0;
    int largest = 0;
    for (const Arm arm : arms) {
        lead += arm * round - ratio[1];
        largest = std::max(largest, std::abs(lead));
    }
    return largest / static_cast<double>(ratio[0] * ratio[1]);
}

double largestImbalance(std::span<const Arm> arms, const Strata& strata, const Ratio& ratio) {
    std::vector<int> counts(strata.count * ratio.size(), 0);
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        ++counts[strata.ofPatient[patient] * ratio.size() + arms[patient]];
    }
    double largest = 0;
    for (size_t stratum = 0; stratum < strata.count; ++stratum) {
        largest = std::max(largest, imbalanceOf({&counts[stratum * ratio.size()], ratio.size()}, ratio));
    }
    return largest;
}

MarginalImbalance marginalImbalance(std::span<const Arm> arms, const Patients& patients, const Ratio& ratio) {
    MarginalImbalance result;
    double levels = 0;
    result.largestByFactor.reserve(patients.factors.size());
    std::vector<int> counts;
    for (const FactorColumn& factor : patients.factors) {
        counts.assign(factor.levelCount * ratio.size(), 0);
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            ++counts[factor.levels[patient] * ratio.size() + arms[patient]];
        }
        double& largest = result.largestByFactor.emplace_back(0);
        for (size_t level = 0; level < factor.levelCount; ++level) {
            const std::span<const int> atLevel(&counts[level * ratio.size()], ratio.size());
            const double imbalance = imbalanceOf(atLevel, ratio);
            largest = std::max(largest, imbalance);
            result.largest = std::max(result.largest, imbalance);
            result.mean += imbalance;
            levels += std::ranges::max(atLevel) > 0 ? 1 : 0;
        }
    }
    result.mean /= levels;
    return result;
}

Numbers meansByArm(const Arms& arms, const Numbers& values, size_t armCount) {
    std::vector<Moments> byArm(armCount);
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        byArm[arms[patient]].add(values[patient]);
    }
    Numbers means;
    for (const Moments& moments : byArm) {
        means.push_back(moments.mean().value);
    }
    return means;
}

} // namespace evenhand
