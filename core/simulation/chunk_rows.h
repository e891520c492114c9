#pragma once

#include "core/inference/sequence_level.h"
#include "core/simulation/schedule.h"

#include <functional>

namespace evenhand {

/// Takes the values of one trial in one cell, by the plan's layout.
using TrialObserver = std::function<void(CellAddress, size_t trial, std::span<const double> values)>;

/// The simulated trials of one chunk, which wait to be added to their tallies.
class ChunkRows {
public:
    /// Simulates them. With `withEveryValue` it also finds the values that no tally needs, such as p-values.
    ChunkRows(const Plan& plan, const Schedule& schedule, const Chunk& chunk, bool withEveryValue,
              LevelCalculator& calculator, const Cancellation& cancellation);

    /// `observer` may be empty.
    void addTo(std::vector<TrialTally>& tallies, const TrialObserver& observer) const;

private:
    /// One trial's values for one tally. They stand in `values_`, and any course follows them.
    struct Entry {
        size_t tally;
        size_t trial;
        size_t first;
        size_t courseWidth;
    };

    void simulate(size_t number, const Indices& group, const Schedule& schedule, LevelCalculator& calculator,
                  const Cancellation& cancellation);
    /// Returns the entry's row and its course.
    std::span<double> addEntry(size_t tally, size_t trial, size_t courseWidth);

    const Plan& plan_;
    bool withEveryValue_;
    std::vector<Entry> entries_;
    Numbers values_;
};

} // namespace evenhand
