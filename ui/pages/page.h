#pragma once

#include "core/study/study.h"
#include "ui/editor/editor_kind.h"
#include "ui/widgets/background_jobs.h"

#include <QSplitter>

namespace evenhand {

class RunBar;
class StudyDocument;
class StudyEditor;
class ViewTabs;

/// An editor beside its results. While the page is visible, every edit starts a job.
class Page : public QSplitter {
    Q_OBJECT

public:
    ViewTabs* tabs() const { return tabs_; }
    /// For the window to put in its status bar.
    RunBar* runBar() const { return runBar_; }

    void setActive(bool active);
    bool wasShown() const { return wasShown_; }
    /// Under which the splitter's sizes are saved. They mean something else if the editor is on the other side.
    QString layoutKey() const;
    StudyDocument& document() const { return document_; }
    /// In presentation mode, the editor is hidden and the results use a large font.
    virtual void setPresenting(bool presenting);
    /// A page of the manual, perhaps with a heading: "window.md#charts".
    virtual QString helpTopic() const = 0;

protected:
    Page(StudyDocument& document, EditorKind kind, ViewTabs* tabs);

    /// The job runs in the background, so it must hold copies of what it reads.
    virtual BackgroundJobs::Job jobFor(const Study& study) = 0;

    StudyEditor* editor() const { return editor_; }

    void rerun();

private:
    void showProblems(const Problems& problems);

    StudyDocument& document_;
    BackgroundJobs jobs_;
    StudyEditor* editor_;
    ViewTabs* tabs_;
    RunBar* runBar_;
    bool active_ = false;
    bool wasShown_ = false;
    std::optional<Study> studyWhenLeft_;
};

} // namespace evenhand
