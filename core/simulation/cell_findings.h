#pragma once

#include "core/allocation/whole_draw.h"
#include "core/measures/exact.h"
#include "core/simulation/plan.h"

namespace evenhand {

/// The t-test's mean exact type I error over a grid of selection biases and trends around the scenario's own.
struct BiasMap {
    size_t analysis = 0; ///< The plan's first plain t-test.
    Numbers selections;
    Numbers trends;
    std::vector<Value> levels; ///< By trend, then selection.
};

/// What is worked out for a cell's tally as a whole, not trial by trial.
struct CellFindings {
    ExactResults exact;
    /// By the layout's column: evenly spaced quantiles over all sequences, where those were enumerated.
    std::map<size_t, Numbers> quantiles;
    std::optional<BiasMap> biasMap;
    std::optional<AllocationSpace> space; ///< Only if every trial allocates the same units.

    /// The value of a measure that `isOfFixedUnits`. Not a number if the design has none.
    Value valueOfSpace(Quantity quantity) const;
};

CellFindings findingsOf(const Plan& plan, const TallyPlan& tally, const Cancellation& cancellation);

} // namespace evenhand
