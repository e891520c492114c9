#include "ui/pages/compare_page.h"

#include "core/advice/plan_advice.h"
#include "core/base/translation.h"
#include "ui/editor/study_editor.h"
#include "ui/pages/chart_tab.h"
#include "ui/pages/result_tabs.h"
#include "ui/pages/run_bar.h"
#include "ui/views/progress_text.h"
#include "ui/widgets/text.h"
#include <algorithm>

namespace evenhand {

ComparePage::ComparePage(StudyDocument& document, size_t threads)
    : Page(document, EditorKind::Simulate, new ResultTabs), resultTabs_(static_cast<ResultTabs*>(tabs())),
      threads_(threads) {
    for (const ChartTab* tab : findChildren<ChartTab*>()) {
        connect(tab, &ChartTab::selectionChanged, this, [this] {
            if (resultTabs_->isCurrent()) {
                showAdvice(*resultTabs_->results());
            }
        });
        connect(tab, &ChartTab::referenceChosen, this, [this, &document](const QString& design) {
            if (resultTabs_->isCurrent()) {
                document.edit(Text::tr("Reference Design"),
                              [&design](Study& study) { study.reference = design.toStdString(); });
            }
        });
        connect(tab, &ChartTab::variantChosen, this, [this, &document](const DesignVariant& variant) {
            if (resultTabs_->isCurrent()) {
                document.edit(toQt(variant.parameter->label),
                              [&variant](Study& study) { applyVariant(study, variant); });
            }
        });
    }
    connect(&document, &StudyDocument::replaced, this, [this] { resultTabs_->startAfresh(); });
}

BackgroundJobs::Job ComparePage::jobFor(const Study& study) {
    return [this, study, threads = threads_, run = run_](const Cancellation& cancellation,
                                                         const BackgroundJobs::Post& post) {
        const auto show = [&](const SharedResults& snapshot, const Progress& progress) {
            post([this, snapshot, trials = study.trials, progress] { showResults(snapshot, trials, progress); });
        };
        post([this, results = run->run(study, threads, cancellation, show), trials = study.trials] {
            showResults(results, trials, std::nullopt);
        });
    };
}

ShownComparison ComparePage::shown() const {
    return {{resultTabs_->results(), firstTrials_}, resultTabs_->selection()};
}

void ComparePage::showAdvice(const Results& results) {
    runBar()->showAdvice(adviceOn(results, chosen(Control::Scenario, *results.plan, resultTabs_->selection())->index));
}

void ComparePage::showResults(const SharedResults& results, int firstTrials, const std::optional<Progress>& progress) {
    firstTrials_ = firstTrials;
    const Plan& plan = *results->plan;
    if (!resultTabs_->isCurrent() || resultTabs_->results()->plan != results->plan) {

        editor()->showDataNotes(plan.source->notes);
        showAdvice(*results);
    }
    resultTabs_->setResults(results, !progress);
    run_->setAwaitedScenario(resultTabs_->scenarioAwaitingVerdict());
    const double share = static_cast<double>(results->trialsDone()) / plan.study.trials;
    if (progress) {
        runBar()->show(RunBar::State::Running, progressText(*results, *progress), share);
    } else if (results->isComplete()) {
        runBar()->show(RunBar::State::Done, Text::tr("Done: %1 trials").arg(results->trialsDone()), 1);
    } else {
        runBar()->show(RunBar::State::Stopped, Text::tr("Stopped at %1").arg(progressText(*results, {})), share);
    }
}

} // namespace evenhand
