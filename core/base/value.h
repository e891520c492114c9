#pragma once

#include "core/base/distributions.h"

#include <cmath>
#include <cstddef>

namespace evenhand {

enum class Source { Simulated, Exact, Observed };

struct Interval {
    double lower = notANumber;
    double upper = notANumber;

    /// Widens it to hold the value, unless that is not a number.
    void include(double value) { *this = {std::fmin(lower, value), std::fmax(upper, value)}; }
    void include(const Interval& other) { *this = {std::fmin(lower, other.lower), std::fmax(upper, other.upper)}; }
};

/// A result with its Monte Carlo standard error. Either is not a number while there are too few trials.
struct Value {
    double value = notANumber;
    double mcSe = notANumber;
    std::size_t trials = 0;
    Source source = Source::Simulated;
    bool isShare = false; ///< Of the trials.

    /// The 95% Monte Carlo interval. For a share it is Wilson's, which keeps a width at 0 and at 1.
    Interval interval() const;
};

inline Value exactly(double value) {
    return {value, 0, 0, Source::Exact};
}

Value shareOf(double share, std::size_t trials);

} // namespace evenhand
