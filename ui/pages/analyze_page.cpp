#include "ui/pages/analyze_page.h"

#include "core/base/translation.h"
#include "ui/editor/study_editor.h"
#include "ui/pages/real_trial_tabs.h"
#include "ui/pages/run_bar.h"

namespace evenhand {

AnalyzePage::AnalyzePage(StudyDocument& document, size_t threads)
    : Page(document, EditorKind::AnalyzeRealTrial, new RealTrialTabs), threads_(threads) {}

BackgroundJobs::Job AnalyzePage::jobFor(const Study& study) {
    static_cast<RealTrialTabs*>(tabs())->offerTabsFor(study);
    return [this, study, threads = threads_](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
        if (isOnlyAudited(study)) {
            post([this, audit = std::make_shared<const Audit>(auditStudy(study, {threads, cancellation}))] {
                showAudit(audit);
            });
            return;
        }
        const auto publish = [&](const RealTrialReport& report, std::optional<double> shareDone) {
            post([this, shareDone, shared = std::make_shared<const RealTrialReport>(report)] {
                showReport(shared, shareDone);
            });
        };
        publish(analyzeRealTrial(study, {threads, cancellation, publish, true}), std::nullopt);
    };
}

void AnalyzePage::showAudit(const std::shared_ptr<const Audit>& audit) {
    editor()->showProblems({});
    editor()->showDataNotes(audit->log.notes);
    static_cast<RealTrialTabs*>(tabs())->setAudit(audit);
    runBar()->show(RunBar::State::Done, Text::tr("Done"), 1);
}

void AnalyzePage::showReport(const std::shared_ptr<const RealTrialReport>& report, std::optional<double> shareDone) {
    editor()->showProblems({});
    editor()->showDataNotes(report->notes);
    static_cast<RealTrialTabs*>(tabs())->setReport(report);
    runBar()->show(shareDone ? RunBar::State::Running : RunBar::State::Done,
                   shareDone ? Text::tr("Re-randomizing…") : Text::tr("Done"), shareDone.value_or(1));
}

} // namespace evenhand
