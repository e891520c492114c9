#pragma once

#include "ui/editor/study_document.h"
#include "ui/pages/page.h"

namespace evenhand {

struct Audit;
struct RealTrialReport;

/// Analyzes the real trial in the study's data file, or audits its allocation log.
class AnalyzePage : public Page {
    Q_OBJECT

public:
    AnalyzePage(StudyDocument& document, size_t threads);

    QString helpTopic() const override {
        return document().study().realTrial.log ? "monitoring.md#the-audit" : "window.md#analyzing-a-real-trial";
    }

private:
    BackgroundJobs::Job jobFor(const Study& study) override;
    void showAudit(const std::shared_ptr<const Audit>& audit);
    void showReport(const std::shared_ptr<const RealTrialReport>& report, std::optional<double> shareDone);

    size_t threads_;
};

} // namespace evenhand
