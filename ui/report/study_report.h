#pragma once

#include "core/tasks/search/study_run.h"
#include "ui/charts/comparison/selection.h"
#include "ui/report/document.h"

namespace evenhand {

struct ReportOptions {
    std::string scenario; ///< The one that the body is about. Empty: the one that the Summary opens with.
    Selection selection;  ///< Of these choices, it takes the imbalance to judge.
                          /// For investigators. It gives no setting of any design, and has no appendix.
    bool isShareable = false;
    QString author;
    QString studyFile = "study.json"; ///< The name under which the study stands beside the report.
};

/// Adds what the window's run has to a study's run: the type I errors, the trials that make the power precise, and the
/// designs' curves. Throws Cancelled.
StudyRun completedForReport(StudyRun run, const Study& study, const RunOptions& options);

/// The first page has the question, the conclusion, a table and a figure. A short body and an appendix follow.
Document reportOf(const StudyRun& run, const ReportOptions& options);

} // namespace evenhand
