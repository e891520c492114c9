#pragma once

#include "core/base/names.h"

#include <optional>

namespace evenhand {

/// The allocation ratio: one whole number per arm, with control first.
using Ratio = std::vector<int>;

enum class Recruiter { Counting, Informed, Centre, Experienced };
enum class TrendShape { Linear, Log, Step };

/// What makes patients better or worse apart from treatment. Sizes are on the scale of the mean, the log odds or the
/// negative log hazard.
struct Biases {
    double selection = 0;
    Recruiter recruiter = Recruiter::Counting;
    double recruiterError = 0; ///< The chance of enrolling the opposite kind of patient to the one intended.
    double trend = 0;
    TrendShape trendShape = TrendShape::Linear;
    std::optional<int> stepFrom; ///< Absent: the second half.
    double foreknowledge = 0;    ///< The chance that the recruiter finds out the next assignment.

    bool any() const { return selection != 0 || trend != 0; }
    bool operator==(const Biases&) const = default;
};

struct Scenario {
    std::string name;
    int n = 0;
    Numbers effect; ///< One for all experimental arms, or one each. Empty when there is no outcome.
    Ratio ratio;    ///< Empty: equal arms.
    Biases biases;
    bool operator==(const Scenario&) const = default;
};

int ratioSum(const Ratio& ratio);
std::string ratioText(const Ratio& ratio);

/// The ratio in whole numbers: 1:1.5 gives 2:3. Throws an InputError at `place` if no small whole numbers give it.
Ratio wholeRatioOf(const Numbers& parts, const std::string& place);

} // namespace evenhand
