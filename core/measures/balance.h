#pragma once

#include "core/population/patients.h"

#include <span>

namespace evenhand {

/// max(n_k / r_k) − min(n_k / r_k) over the arms, which is the difference in patients at 1:1.
double imbalanceOf(std::span<const int> counts, const Ratio& ratio);

/// The largest imbalance at any time.
double maxImbalanceOfTwoArms(const Arms& arms, const Ratio& ratio);

/// The largest final imbalance among the strata.
double largestImbalance(std::span<const Arm> arms, const Strata& strata, const Ratio& ratio);

struct MarginalImbalance {
    double largest = 0;
    double mean = 0; ///< Over the levels that have patients.
    Numbers largestByFactor;
};

/// Over every level of every factor, among as many patients as `arms` holds.
MarginalImbalance marginalImbalance(std::span<const Arm> arms, const Patients& patients, const Ratio& ratio);

/// Each arm's mean of the patients' values. It is not a number for an arm that has none.
Numbers meansByArm(const Arms& arms, const Numbers& values, size_t armCount);

} // namespace evenhand
