#pragma once

#include "core/allocation/allocation.h"

namespace evenhand {

struct Replay {
    /// The first patient, from 0, whose arm the design could not have given after the earlier ones.
    std::optional<size_t> firstImpossible;
    /// Whether more than one hidden state fits the observed arms, as when the block sizes are unknown.
    bool isAmbiguous = false;
};

/// Checks whether the design could have given the observed arms, by following every hidden state that agrees with them.
/// If a stratum has too many states to follow, no later patient of it is reported as impossible.
Replay replay(const Allocator& allocator, const Patients& patients, const Arms& observed);

/// Returns the observed arms with the guesses and blocks that `recording` asks for.
/// For blocks or the informed recruiter, `replay` must have found the arms neither impossible nor ambiguous.
Allocation recordObserved(const Allocator& allocator, const Patients& patients, const Arms& observed,
                          const Recording& recording);

} // namespace evenhand
