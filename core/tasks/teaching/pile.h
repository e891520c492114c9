#pragma once

#include "core/tasks/teaching/panel_measure.h"

namespace evenhand {

/// A range that will hold nearly all further results. It does not reach below 0 unless one of these does.
Interval usualRangeOf(std::span<const TrialResult> results);

/// A histogram of the trials so far.
struct Pile {
    struct Bin {
        size_t trials = 0;
        size_t rejections = 0; ///< Among them, if they are the results of a test.
    };

    double origin = 0;
    double width = 1;
    std::map<long, Bin> bins;
    std::optional<long> latest; ///< The bin of the last trial. Absent if that is not in the pile.

    double middleOf(long bin) const { return origin + (static_cast<double>(bin) + 0.5) * width; }
};

/// Piles up the first `count` results. The bins do not depend on `count`. A result beyond the scale is left out,
/// because at its end it would make a false peak.
Pile pileOf(std::span<const TrialResult> results, size_t count, const Interval& scale, bool areOfATest);

} // namespace evenhand
