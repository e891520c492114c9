#include "ui/pages/page.h"

#include "core/base/translation.h"
#include "ui/editor/study_editor.h"
#include "ui/pages/run_bar.h"
#include "ui/views/view_tabs.h"
#include "ui/widgets/text.h"

#include <QFontInfo>
#include <QScreen>

#include "ui/pages/description_banner.h"
#include "ui/widgets/dialogs.h"
#include <QVBoxLayout>
#include <algorithm>

namespace evenhand {

Page::Page(StudyDocument& document, EditorKind kind, ViewTabs* tabs)
    : document_(document), editor_(new StudyEditor(document, kind)), tabs_(tabs), runBar_(new RunBar) {
    addWidget(editor_);
    auto* results = new QWidget;
    auto* column = new QVBoxLayout(results);
    column->setContentsMargins({});
    column->addWidget(new DescriptionBanner(document));
    column->addWidget(tabs_, 1);
    addWidget(results);
    setContentsMargins(8, 8, 8, 0);
    setStretchFactor(1, 1);
    setChildrenCollapsible(false);

    // The editor connected first, so its fields are up to date when these run.
    connect(&document, &StudyDocument::changed, this, &Page::rerun);
    connect(&document, &StudyDocument::replaced, this, [this] {
        tabs_->forgetResults();
        editor_->showDataNotes({});
        runBar_->showAdvice({});
    });
    connect(&document, &StudyDocument::typingChanged, this, &Page::rerun);
    connect(runBar_, &RunBar::adviceChosen, this, [this](const AdvisedEdit& edit) {
        attempt(window(), Text::tr("Could not do that"), [&] { document_.edit(toQt(edit.label), edit.apply); });
    });
    connect(runBar_, &RunBar::stopRequested, &jobs_, &BackgroundJobs::stop);
    connect(runBar_, &RunBar::resumeRequested, this, &Page::rerun);
    connect(&jobs_, &BackgroundJobs::refused, this, &Page::showProblems);
    connect(&jobs_, &BackgroundJobs::cancelled, this, [this] {
        tabs_->markStale(Text::tr("The run was stopped before it had these results."));
        runBar_->show(RunBar::State::Stopped, Text::tr("Stopped"));
    });
}

QString Page::layoutKey() const {
    return indexOf(editor_) == 0 ? objectName() : objectName() + "-mirrored";
}

void Page::setActive(bool active) {
    active_ = active;
    wasShown_ = wasShown_ || active;
    runBar_->setVisible(active);
    editor_->setActive(active);
    if (!active) {
        studyWhenLeft_ = document_.study();
    } else if (studyWhenLeft_ != document_.study()) {
        tabs_->forgetResults(); // They are those of a study that was changed on another page.
    }
    active ? rerun() : jobs_.abandon();
}

void Page::rerun() {
    runBar_->suspendAdvice(); // Its window stays open when another page is shown.
    if (!active_) {
        return;
    }
    if (const Problems problems = editor_->typingProblems(); !problems.empty() && !editor_->isHidden()) {
        jobs_.abandon();
        showProblems(problems);
        return;
    }
    editor_->showProblems({}); // The job reports those that remain.
    jobs_.start(jobFor(document_.study()));
    runBar_->show(RunBar::State::Running, Text::tr("Working…"), 0);
    tabs_->expectResults();
}

void Page::showProblems(const Problems& problems) {
    editor_->showProblems(problems);
    tabs_->markStale(toQt(problems.front().message));
    runBar_->show(RunBar::State::Refused, Text::tr("Waiting for a correction"), 0);
}

void Page::setPresenting(bool presenting) {
    constexpr int linesPerScreen = 38;
    QFont type = font();
    if (presenting) {
        type.setPixelSize(std::max(screen()->size().height() / linesPerScreen, QFontInfo(type).pixelSize()));
    }
    tabs_->setFont(type);
    editor_->setVisible(!presenting);
}

} // namespace evenhand
