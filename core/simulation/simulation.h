#pragma once

#include "core/simulation/chunk_rows.h"

#include <chrono>

namespace evenhand {

struct Progress {
    double share = 0; ///< Of this run's work.
    double secondsLeft = notANumber;
};

struct RunOptions {
    size_t threads = 0; ///< 0: one per core.
    Cancellation cancellation;

    /// Tallies that the plan has in common with these results carry on from them.
    const Results* previous = nullptr;

    /// Called on the caller's thread while the run lasts, once every cell has a trial.
    std::function<void(const Results&, const Progress&)> onSnapshot;
    std::chrono::milliseconds firstSnapshot{30};
    std::chrono::milliseconds snapshotInterval{120};
    /// The run then returns those results, and does not call `onSnapshot`. It leaves out the exact calculations.
    bool endsAtFirstSnapshot = false;
    /// Asked after each snapshot. If it says yes, the run returns the trials so far, and another can carry on from
    /// them.
    std::function<bool(const Results&)> pausesAt;
    /// Called for each cell's trials in order, by one worker at a time, with the values of the plan's layout.
    TrialObserver onTrial;
    /// Asked before each chunk, by any thread. That scenario's trials come first. The results are the same either way.
    std::function<std::optional<size_t>()> urgentScenario;
};

/// Runs the plan on worker threads and waits. After cancelling, it returns the trials finished so far.
/// Each tally takes in its trials one by one in order, so the results do not depend on the threads.
Results simulate(std::shared_ptr<const Plan> plan, const RunOptions& options = {});

} // namespace evenhand
