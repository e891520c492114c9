#pragma once

#include "core/allocation/allocation.h"
#include "core/allocation/experienced_guesser.h"

#include <mutex>

namespace evenhand {

struct CellPlan;
struct Plan;

/// The experienced recruiters of one scenario. The first trial that needs one runs the pilot trials for all designs.
class PilotTrials {
public:
    /// Null if the cell's centres see all, so that nothing has to be learned. Any thread may call it.
    const ExperiencedGuesser* guesserOf(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation);

private:
    std::mutex mutex_;
    std::vector<ExperiencedGuesser> guessers_;
};

/// What the cell's trials must note of their allocations. It may have to run the pilot trials.
Recording recordingOf(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation);

} // namespace evenhand
