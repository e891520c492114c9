#include "ui/pages/compare_page.h"

#include "ui/editor/study_editor.h"
#include "ui/pages/result_tabs.h"
#include "ui/pages/run_bar.h"
#include "ui/text.h"

namespace evenhand {

ComparePage::ComparePage(StudyDocument& document, size_t threads)
    : document_(document), simulator_(threads), editor_(new StudyEditor(document)), tabs_(new ResultTabs),
      runBar_(new RunBar) {
    addWidget(editor_);
    addWidget(tabs_);
    setStretchFactor(1, 1);
    setChildrenCollapsible(false);

    // The editor connected first, so its fields are up to date when these run.
    connect(&document, &StudyDocument::changed, this, &ComparePage::rerun);
    connect(&document, &StudyDocument::typingChanged, this, &ComparePage::rerun);
    connect(&document, &StudyDocument::replaced, this, [this] { tabs_->startOn(document_.study()); });
    connect(runBar_, &RunBar::stopRequested, &simulator_, &Simulator::stop);
    connect(runBar_, &RunBar::resumeRequested, this, &ComparePage::rerun);
    connect(&simulator_, &Simulator::refused, this, &ComparePage::showProblems);
    connect(&simulator_, &Simulator::advanced, this, [this](const SharedResults& results, const Progress& progress) {
        showResults(results, false);
        runBar_->showProgress(*results, progress);
    });
    connect(&simulator_, &Simulator::ended, this, [this](const SharedResults& results) {
        if (results) {
            showResults(results, true);
        } else {
            tabs_->markStale("The run was stopped before it had any results.");
        }
        runBar_->showEnd(results.get());
    });
}

void ComparePage::rerun() {
    if (const Problems problems = editor_->typingProblems(); !problems.empty()) {
        simulator_.abandon();
        showProblems(problems);
        return;
    }
    simulator_.start(document_.study());
    runBar_->showStart();
    tabs_->expectResults();
}

void ComparePage::showResults(const SharedResults& results, bool final) {
    if (!tabs_->results() || tabs_->results()->plan != results->plan) {
        editor_->showProblems({});
        editor_->showDataNotes(results->plan->source->notes);
        runBar_->showAdvice(results->plan->advice);
    }
    tabs_->setResults(results, final);
}

void ComparePage::showProblems(const Problems& problems) {
    editor_->showProblems(problems);
    tabs_->markStale(toQt(problems.front().message));
    runBar_->showRefusal();
}

} // namespace evenhand
