#pragma once

#include "core/population/patients.h"

#include <span>

namespace evenhand {

// A guess scores 1 if right and 0 if wrong. Where the guesser would pick at random among tied arms, it scores the
// chance of being right, which has the same mean and less Monte Carlo error.

/// The guesser picks the arm with the lowest n_k / r_k (Blackwell and Hodges 1957).
double countingGuessScore(std::span<const int> counts, const Ratio& ratio, Arm drawn);

/// The same for two arms, in half points. `lead` is n₁·r₀ − n₀·r₁.
inline int halfPointsForCounting(int lead, Arm drawn) {
    const int leadOfDrawn = lead * (2 * drawn - 1);
    return static_cast<int>(leadOfDrawn < 0) + static_cast<int>(leadOfDrawn <= 0);
}

/// Probabilities that differ by less than this are a tie.
inline constexpr double probabilityTolerance = 1e-12;

/// The guesser picks the likeliest arm.
double informedGuessScore(std::span<const double> armProbabilities, Arm drawn);

/// Half the summed distance of the arms' probabilities from their shares: |φ − ½| for two equal arms.
double distanceFromRatio(std::span<const double> armProbabilities, const Ratio& ratio);

bool isForced(std::span<const double> armProbabilities);

/// The counting guesser's summed score when they see only the patients of the newcomer's own stratum.
double countingScoreWithin(const Strata& strata, const Arms& arms, const Ratio& ratio);

} // namespace evenhand
