#pragma once

#include "core/allocation/allocation.h"

namespace evenhand {

struct Replay {
    /// The first patient, from 0, whose arm the design could not have given after the earlier ones.
    std::optional<size_t> firstImpossible;
    /// Whether the arms leave something open, such as the blocks' sizes.
    bool isAmbiguous = false;
};

/// Follows every hidden state that agrees with the observed arms. If there are too many to follow, it finds no fault.
Replay replay(const Allocator& allocator, const Patients& patients, const Arms& observed);

/// The observed arms with what `recording` asks for. Blocks and the informed guess need a replay that is neither
/// impossible nor ambiguous; the other guesses need only the arms.
Allocation recordObserved(const Allocator& allocator, const Patients& patients, const Arms& observed,
                          const Recording& recording);

} // namespace evenhand
