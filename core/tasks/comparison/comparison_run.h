#pragma once

#include "core/tasks/comparison/setting_curves.h"
#include <atomic>

namespace evenhand {

/// Simulates one study after another for the Compare page, and reuses the trials that they share.
class ComparisonRun {
public:
    using Show = std::function<void(const SharedResults&, const Progress&)>;

    /// Shows a quick preview, then the study's own trials, and then those that make the power precise. Returns the
    /// results so far if it is cancelled, or throws Cancelled if there are none.
    SharedResults run(const Study& study, size_t threads, const Cancellation& cancellation, const Show& show);

    /// Says which scenario's verdict the user is waiting for. Its trials then come before those of other scenarios,
    /// and before the curves. Any thread may call it at any time.
    void setAwaitedScenario(std::optional<size_t> scenario) { awaited_ = scenario.value_or(none); }

private:
    static constexpr size_t none = SIZE_MAX;

    std::optional<size_t> awaitedScenario() const;
    bool lacksCurves(const Plan& plan) const { return !curves_ || !curves_->suit(plan); }
    void updateCurves(const Plan& plan, const RunOptions& options);

    std::atomic<size_t> awaited_ = none;

    Study study_;
    SharedResults results_;
    std::shared_ptr<const Plan> lastPlan_; ///< Its patients are reused, even if its run was stopped before any trial.
    std::shared_ptr<const SettingCurves> curves_;
};

} // namespace evenhand
