#pragma once

#include "core/simulation/results.h"

namespace evenhand {

/// A difference in power or in right guesses that is large enough to act on.
inline constexpr double importantShare = 0.02;

/// How one design compares with another on a measure.
enum class Gap {
    Ahead,   ///< Clear of Monte Carlo error, and large enough to act on.
    Behind,  ///< The same, the other way.
    Similar, ///< The difference that was seen is too small to act on, and a large one would have shown.
    Unknown, ///< The trials are too few to say.
};

/// The margin of error of a difference between two designs. A larger difference has a 1% chance of being false, after
/// Bonferroni's correction for all the pairs of the study's designs.
double doubtAbout(const Results& results, const Value& difference);

/// While trials are still being added, a value counts as settled if it is this many standard errors from a threshold.
inline constexpr double errorsToSettle = 1.5;

Gap gapBetween(const Results& results, CellAddress cell, size_t otherDesign, const MeasureRef& measure);

/// How some designs compare on one measure.
struct Standing {
    Indices best;          ///< The designs that are not behind the leader.
    Indices behind;        ///< The others.
    Indices ahead;         ///< The best designs that are ahead of every design that is behind. Empty if none is behind.
    bool isPrecise = true; ///< Whether all the best designs are similar to the leader.
    bool isSettled = true; ///< Whether the trials still to come would seldom move a design to the other group.

    bool differs() const { return !behind.empty(); }
};

Standing standingOf(const Results& results, size_t scenario, const MeasureRef& measure, const Indices& designs);

} // namespace evenhand
