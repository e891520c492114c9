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
    plan = planForAnswer(study, plan.get(), cancellation);
    lastPlan_ = plan;
    advice = adviceByScenario(*plan);
    if (results_) {
        plan = continuing(plan, *results_->plan, study_.trials);
    }
    Results results = simulate(plan, options);
    if (results.trialsDone() == 0) {
        throw Cancelled();
    }
    study_ = study;
    results_ = std::make_shared<const Results>(results);
    if (results.isComplete()) {
        options.onSnapshot(results, {1, notANumber});
        updateCurves(*plan, options);
        shownCurves = curves_;
        options.previous = results_.get();
        results = simulateToTarget(plan, options);
    }
    results_ = withAttachments(std::move(results));
    return results_;
}

void ComparisonRun::updateCurves(const Plan& plan, const RunOptions& options) {
    if (!curves_ || !curves_->suit(plan)) {
        curves_ = settingCurvesOf(plan, options.threads, options.cancellation, curves_.get());
    }
}

} // namespace evenhand
