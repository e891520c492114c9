#pragma once

#include "core/population/patients.h"

#include <span>

namespace evenhand {

// A guess scores 1 if right and 0 if wrong. Where the guesser would pick at random among tied arms, it scores the
// chance of being right, which has the same mean and less Monte Carlo error.

/// The guesser picks the arm with the lowest n_k / r_k (Blackwell and Hodges 1957).
double countingGuessScore(std::span<const int> counts, const Ratio& ratio, Arm drawn);

/// The guesser picks the likeliest arm.
double informedGuessScore(std::span<const double> armProbabilities, Arm drawn);

} // namespace evenhand
