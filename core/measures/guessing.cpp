#include "core/measures/guessing.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace evenhand {
namespace {

/// `preference(arm)` is positive if the guesser prefers that arm to the one drawn, and 0 for a tie.
template <typename Preference>
double score(size_t arms, Preference preference) {
    int tied = 0;
    bool beaten = false;
    for (size_t arm = 0; arm < arms; ++arm) {
        const double lead = preference(arm);
        beaten |= lead > probabilityTolerance;
        tied += lead >= -probabilityTolerance ? 1 : 0;
    }
    return static_cast<double>(!beaten) / tied;
}

} // namespace

double countingGuessScore(std::span<const int> counts, const Ratio& ratio, Arm drawn) {
    if (ratio.size() == 2) {
        return 0.5 * halfPointsForCounting(counts[1] * ratio[0] - counts[0] * ratio[1], drawn);
    }
    return score(ratio.size(), [&](size_t arm) { return counts[drawn] * ratio[arm] - counts[arm] * ratio[drawn]; });
}

double informedGuessScore(std::span<const double> armProbabilities, Arm drawn) {
    return score(armProbabilities.size(), [&](size_t arm) { return armProbabilities[arm] - armProbabilities[drawn]; });
}

double distanceFromRatio(std::span<const double> armProbabilities, const Ratio& ratio) {
    const double round = ratioSum(ratio);
    double distance = 0;
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        distance += std::abs(armProbabilities[arm] - ratio[arm] / round);
    }
    return distance / 2;
}

bool isForced(std::span<const double> armProbabilities) {
    return std::ranges::count_if(armProbabilities, [](double probability) { return probability > 0; }) == 1;
}

double countingScoreWithin(const Strata& strata, const Arms& arms, const Ratio& ratio) {
    if (ratio.size() == 2) {
        const std::array steps{-ratio[1], ratio[0]};
        std::vector<int> leads(strata.count, 0);
        int halfPoints = 0;
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            int& lead = leads[strata.ofPatient[patient]];
            halfPoints += halfPointsForCounting(lead, arms[patient]);
            lead += steps[arms[patient]];
        }
        return 0.5 * halfPoints;
    }
    std::vector<int> counts(strata.count * ratio.size(), 0);
    double total = 0;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<int> seen(&counts[strata.ofPatient[patient] * ratio.size()], ratio.size());
        total += countingGuessScore(seen, ratio, arms[patient]);
        ++seen[arms[patient]];
    }
    return total;
}

} // namespace evenhand
