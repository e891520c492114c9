#pragma once

#include <array>
#include <cstddef>

#include "core/population/patients.h"

namespace evenhand {

/// The patients and the responses of two arms, with control first.
struct TwoByTwo {
    std::array<double, 2> patients{};
    std::array<double, 2> responses{};

    double size() const { return patients[0] + patients[1]; }
    double weight() const { return patients[0] * patients[1] / size(); }
    double rate(size_t arm) const { return responses[arm] / patients[arm]; }
    double varianceOf(size_t arm, double ownRate) const { return ownRate * (1 - ownRate) / patients[arm]; }

    /// The control rate that is likeliest if the other arm's is higher by `difference`. It is a root of a cubic, in
    /// the closed form of Miettinen and Nurminen (1985).
    double likeliestControlRate(double difference) const;
};

/// One table for each stratum that has patients in both arms.
std::vector<TwoByTwo> tablesOf(const Strata& strata, const Arms& arms, const Numbers& responses);

} // namespace evenhand
