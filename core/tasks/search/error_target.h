#pragma once

#include "core/simulation/simulation.h"

namespace evenhand {

/// Simulates the plan and then, if its study has an error target, adds trials until that is met or the run is
/// cancelled. The number added depends only on the results, so a rerun gives the same.
Results simulateToTarget(std::shared_ptr<const Plan> plan, RunOptions options);

/// The target that gives each power and type I error a 95% interval of ±0.5 percentage points.
ErrorTarget halfAPointOfPower();

/// The plan that the window runs. It has the type I errors. Unless the study fixes its trials or has its own target, it
/// aims at `halfAPointOfPower`, as far as about a minute of one processor core allows. The trials that it adds for that
/// do not measure balance or guessing.
std::shared_ptr<const Plan> planForAnswer(Study study, const Plan* previous, const Cancellation& cancellation,
                                          size_t threads = 1);

/// A run of the window, from which another run can carry on.
struct EarlierRun {
    SharedResults results; ///< May be null.
    int firstTrials = 0;   ///< The number that it started with.
};

/// The plan for the results that the window ends with. It starts where the earlier run was, if that had the same
/// trials.
std::shared_ptr<const Plan> planCarryingOn(const Study& study, const EarlierRun& earlier,
                                           const Cancellation& cancellation);

/// If `previous` ran the same trials for the same target, returns the plan with the number of trials that it had
/// reached. Otherwise returns `plan`. `firstTrials` is the number that `previous` started with.
std::shared_ptr<const Plan> continuing(std::shared_ptr<const Plan> plan, const Plan& previous, int firstTrials);

} // namespace evenhand
