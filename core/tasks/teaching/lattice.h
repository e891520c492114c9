#pragma once

#include "core/allocation/procedure.h"
#include "core/base/cancellation.h"

#include <array>

namespace evenhand {

/// The counts of two arms after some patients.
struct LatticeNode {
    double probability = 0;
    std::array<double, 2> toArm{}; ///< The probability of passing through here and then to that arm.

    /// Only one arm can follow, however this point was reached.
    bool isForced() const { return (toArm[0] > 0) != (toArm[1] > 0); }
};

/// By the number of patients so far, and then by how many of them are in the second arm. It ends early if the
/// procedure has too many states to follow.
using Lattice = std::vector<std::vector<LatticeNode>>;

/// Exact, given these patients' levels.
Lattice latticeOf(const Allocator& allocator, const Patients& patients, const Cancellation& cancellation);

/// The expected share of a trial's steps that start at a forced node.
double forcedShareOf(const Lattice& lattice);

} // namespace evenhand
