#pragma once

#include "core/simulation/simulation.h"

namespace evenhand {

/// How a search runs. `Report` is what it has found so far.
template <typename Report>
struct SearchOptions {
    size_t threads = 0; ///< 0: one per core.
    Cancellation cancellation;
    /// Called on the caller's thread, with the share of the work that is done.
    std::function<void(const Report&, double)> onProgress;

    /// Simulates a study for its means only, reusing the trials of `previous`.
    /// Throws Cancelled if the search is cancelled.
    Results meansOf(const Study& study, const Results* previous, const Plan& withSource) const {
        Results results = simulate(makePlan(study, &withSource, cancellation, withSource.detail, threads),
                                   {threads, cancellation, previous});
        cancellation.throwIfRequested();
        return results;
    }
};

/// Returns a seed that is derived from the study's seed and `use`, and gives independent random numbers.
std::uint64_t freshSeed(const Study& study, const std::string& use);

} // namespace evenhand
