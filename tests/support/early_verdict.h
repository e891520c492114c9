#pragma once

#include "core/simulation/verdict.h"
#include "core/tasks/search/error_target.h"

namespace evenhand {

/// What a user reads of the first scenario's verdict while the window's run goes on.
struct VerdictHistory {
    size_t trialsAtFirst = 0;
    size_t trialsAtEnd = 0;
    std::vector<Verdict> shown; ///< From the first safe one to the final one.
};

/// Looks at the window's run after every so many trials.
inline VerdictHistory historyOfVerdict(const Study& study, int trialsPerLook) {
    const auto verdictIn = [](const Results& results) {
        return verdictOf(results, 0, measureRef(measure_keys::rejection), usualImbalance(*results.plan));
    };
    const std::shared_ptr<const Plan> plan = planForAnswer(study, nullptr, {});
    const Results last = simulateToTarget(plan, {});
    VerdictHistory history{last.trialsDone(), last.trialsDone()};
    std::optional<Results> soFar;
    for (int trials = trialsPerLook; trials < last.plan->study.trials; trials += trialsPerLook) {
        auto shorter = std::make_shared<Plan>(*plan);
        shorter->study.trials = trials;
        soFar = simulate(shorter, {.previous = soFar ? &*soFar : nullptr});
        if (Verdict verdict = verdictIn(*soFar); verdict.isSafe || !history.shown.empty()) {
            history.trialsAtFirst = std::min(history.trialsAtFirst, soFar->trialsDone());
            history.shown.push_back(std::move(verdict));
        }
    }
    history.shown.push_back(verdictIn(last));
    return history;
}

} // namespace evenhand
