#pragma once

#include "core/base/frequencies.h"
#include "core/base/moments.h"
#include "core/simulation/cell_findings.h"

#include <boost/core/noinit_adaptor.hpp>

#include <map>
#include <memory>
#include <span>
#include <vector>

namespace evenhand {

/// It is not filled with zeros, so its memory is taken only as the trials arrive.
using KeptValues = std::vector<float, boost::noinit_adaptor<std::allocator<float>>>;

/// What the trials so far have shown in some of the layout's columns.
struct TrialTally {
    size_t firstColumn = 0;
    size_t trials = 0;
    std::vector<Moments> moments;                 ///< From the first column on.
    std::map<size_t, Frequencies> frequencies;    ///< By column, for the quantities that have a percentile.
    ColumnMeans course;                           ///< By the scenario's course layout, over the first trials.
    std::shared_ptr<const CellFindings> findings; ///< Once known, their exact values replace the simulated ones.
    /// The first trials' rows, for box plots and paired comparisons. Snapshots share the buffer: a run only appends,
    /// and each snapshot reads no further than its own `trials`. Floats, since nothing in a results file uses them.
    std::shared_ptr<KeptValues> firstRows;

    const Moments& momentsOf(size_t column) const { return moments[column - firstColumn]; }
    /// The column's value in each of the first trials.
    Numbers keptValuesOf(size_t column) const;
    /// Takes its own columns from the next trial's row.
    void add(std::span<const double> row, std::span<const double> courseOfTrial);
};

/// The plan's tallies at the start of a run. One is empty unless the previous plan had one of the same identity.
std::vector<TrialTally> startingTallies(const Plan& plan, const Plan* previousPlan,
                                        const std::vector<TrialTally>& previous);

} // namespace evenhand
