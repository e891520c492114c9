#pragma once

#include "core/tasks/comparison/comparison_run.h"
#include "ui/charts/comparison/shown_comparison.h"
#include "ui/editor/study_document.h"
#include "ui/pages/page.h"

namespace evenhand {

class ResultTabs;

/// Simulates the study. Cells that the last run has in common with the next are not simulated again.
class ComparePage : public Page {
    Q_OBJECT

public:
    ComparePage(StudyDocument& document, size_t threads);

    QString helpTopic() const override { return "window.md#charts"; }

    ShownComparison shown() const;

private:
    BackgroundJobs::Job jobFor(const Study& study) override;
    /// No `progress` means that the run has ended.
    void showResults(const SharedResults& results, int firstTrials, const std::optional<Progress>& progress);

    /// Shows the advice on the scenario that is on screen.
    void showAdvice(const Results& results);

    ResultTabs* resultTabs_;
    int firstTrials_ = 0; ///< Of the study whose results are shown.
    size_t threads_;
    /// Only jobs use it. It is shared because a job may outlive this member.
    std::shared_ptr<ComparisonRun> run_ = std::make_shared<ComparisonRun>();
};

} // namespace evenhand
