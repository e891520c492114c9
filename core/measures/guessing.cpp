#include "core/measures/guessing.h"

namespace evenhand {
namespace {

constexpr double probabilityTolerance = 1e-12;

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
    return score(ratio.size(), [&](size_t arm) { return counts[drawn] * ratio[arm] - counts[arm] * ratio[drawn]; });
}

double informedGuessScore(std::span<const double> armProbabilities, Arm drawn) {
    return score(armProbabilities.size(), [&](size_t arm) { return armProbabilities[arm] - armProbabilities[drawn]; });
}

} // namespace evenhand
