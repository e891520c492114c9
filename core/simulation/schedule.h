#pragma once

#include "core/simulation/results.h"

#include <optional>

namespace evenhand {

/// Consecutive trials of one group of scenarios, for each of its tallies that still lacks them.
struct Chunk {
    size_t group;
    size_t firstTrial;
    size_t endTrial;
};

/// The processor time that the plan's trials may take, to within a factor of about five.
double roughSecondsOf(const Plan& plan);

/// Cuts a run into chunks of a few milliseconds, in an order that advances all scenarios together.
class Schedule {
public:
    explicit Schedule(const Results& start);

    /// Empty when all have been handed out. Once every scenario has a few trials to show, the urgent one comes first.
    std::optional<Chunk> next(std::optional<size_t> urgentScenario);

    /// Whether this run has to simulate that trial of that tally.
    bool needs(size_t tally, size_t trial) const {
        return trial >= doneAtStart_[tally] && trial < plan_.trialsOf(plan_.tallies[tally]);
    }

    /// The share of this run's work that `now` holds.
    double progress(const Results& now) const;

private:
    size_t groupOf(size_t scenario) const;

    const Plan& plan_;
    std::vector<size_t> doneAtStart_; ///< Per tally.
    std::vector<size_t> nextTrial_;   ///< Per group.
};

} // namespace evenhand
