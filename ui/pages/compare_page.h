#pragma once

#include "ui/simulator.h"

#include <QSplitter>

namespace evenhand {

class ResultTabs;
class RunBar;
class StudyDocument;
class StudyEditor;

/// The editor beside the charts. Every edit starts a run, and its snapshots fill the charts.
class ComparePage : public QSplitter {
    Q_OBJECT

public:
    ComparePage(StudyDocument& document, size_t threads);

    ResultTabs* tabs() const { return tabs_; }
    /// For the window to put in its status bar.
    RunBar* runBar() const { return runBar_; }

private:
    void rerun();
    void showResults(const SharedResults& results, bool final);
    void showProblems(const Problems& problems);

    StudyDocument& document_;
    Simulator simulator_;
    StudyEditor* editor_;
    ResultTabs* tabs_;
    RunBar* runBar_;
};

} // namespace evenhand
