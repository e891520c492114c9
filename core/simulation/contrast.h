#pragma once

#include "core/simulation/results.h"

namespace evenhand {

inline constexpr size_t fewestTrialsToCompare = 50;

/// The designs with the lowest and the highest value of a measure in one scenario.
struct Contrast {
    size_t lowest = 0;
    size_t highest = 0;

    /// Whether the paired 95% interval of their difference excludes zero, after a Bonferroni correction for picking the
    /// extreme designs. It is false if there are too few trials.
    bool isClear = false;
    bool hasEnoughTrials = true;
};

/// For a mean or a share. Empty if no design has a value yet. If the measure was itself picked as the most striking of
/// several, `pickedFrom` says of how many.
std::optional<Contrast> contrastOf(const Results& results, size_t scenario, const MeasureRef& measure,
                                   const Indices& designs, size_t pickedFrom = 1);

} // namespace evenhand
