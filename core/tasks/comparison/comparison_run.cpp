#include "core/tasks/comparison/comparison_run.h"

#include "core/advice/plan_advice.h"
#include "core/tasks/search/error_target.h"

namespace evenhand {
namespace {

/// The preview has no type I errors and may have rough targets, because both take time to prepare.
std::shared_ptr<const Plan> previewPlanOf(Study study, const Plan* previous, const Cancellation& cancellation) {
    study.addsNullScenarios = false;
    return makePreviewPlan(study, previous, cancellation);
}

void showFirstTrials(const std::shared_ptr<const Plan>& plan, RunOptions options) {
    options.endsAtFirstSnapshot = true;
    if (const Results first = simulate(plan, options); first.trialsDone() > 0) {
        options.onSnapshot(first, {0, notANumber});
    }
}

} // namespace

SharedResults ComparisonRun::run(const Study& study, size_t threads, const Cancellation& cancellation,
                                 const Show& show) {
    std::shared_ptr<const AdviceByScenario> advice;
    std::shared_ptr<const SettingCurves> shownCurves;
    const auto withAttachments = [&advice, &shownCurves](Results results) {
        results.advice = advice;
        results.curves = shownCurves;
        return std::make_shared<const Results>(std::move(results));
    };
    std::shared_ptr<const Plan> checked;
    RunOptions options{.threads = threads, .cancellation = cancellation, .previous = results_.get()};
    options.onSnapshot = [&](const Results& snapshot, const Progress& progress) {
        const bool isNewPlan = snapshot.plan != checked;
        checked = snapshot.plan;
        if (isNewPlan && !shownCurves && curves_ && curves_->suit(*snapshot.plan)) {
            shownCurves = curves_;
        }
        show(withAttachments(snapshot), progress);
    };
    std::shared_ptr<const Plan> plan;
    if (results_ && study == study_) {
        plan = results_->plan;
    } else {
        plan = previewPlanOf(study, lastPlan_.get(), cancellation);
        lastPlan_ = plan;
        advice = adviceByScenario(*plan);
        showFirstTrials(plan, options);
    }
    plan = planForAnswer(study, plan.get(), cancellation, threads);
    lastPlan_ = plan;
    advice = adviceByScenario(*plan);
    if (results_) {
        plan = continuing(plan, *results_->plan, study_.trials);
    }
    // The curves take time, so they wait until the verdict is given and the other charts have their shape.
    constexpr int trialsBeforeCurves = 1000;
    const bool needsCurves = lacksCurves(*plan);
    options.urgentScenario = [this] { return awaitedScenario(); };
    options.pausesAt = [&](const Results& snapshot) {
        return needsCurves && !awaitedScenario() && snapshot.trialsDone() >= trialsBeforeCurves;
    };
    Results results = simulateToTarget(plan, options);
    if (results.trialsDone() == 0) {
        throw Cancelled();
    }
    if (!cancellation.requested()) {
        options.onSnapshot(results, {1, notANumber});
        updateCurves(*plan, options);
        shownCurves = lacksCurves(*plan) ? nullptr : curves_;
        const Results earlier = std::move(results);
        options.previous = &earlier;
        options.pausesAt = nullptr;
        results = simulateToTarget(earlier.plan, options);
    }
    study_ = study;
    results_ = withAttachments(std::move(results));
    return results_;
}

std::optional<size_t> ComparisonRun::awaitedScenario() const {
    const size_t scenario = awaited_;
    return scenario == none ? std::nullopt : std::optional(scenario);
}

void ComparisonRun::updateCurves(const Plan& plan, const RunOptions& options) {
    try {
        if (lacksCurves(plan)) {
            curves_ = settingCurvesOf(plan, options.threads, options.cancellation, curves_.get());
        }
    } catch (const Cancelled&) {
        // The study's own trials are still worth showing.
    }
}

} // namespace evenhand
