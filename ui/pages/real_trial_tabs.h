#pragma once

#include "core/tasks/real_trial/real_trial.h"
#include "ui/charts/drawing/chart.h"
#include "ui/views/result_tab.h"
#include "ui/views/view_tabs.h"

class QComboBox;

namespace evenhand {

class ChartPane;

/// The results and the charts of a real trial.
class RealTrialTabs : public ViewTabs {
    Q_OBJECT

public:
    RealTrialTabs();

    /// Shows only the tabs that the study can fill.
    void offerTabsFor(const Study& study);
    void setReport(std::shared_ptr<const RealTrialReport> report);
    /// For a study that is only audited.
    void setAudit(std::shared_ptr<const Audit> audit);

private:
    void fill(ResultTab& tab) override;
    std::vector<Chart> allCharts() const override;

    std::shared_ptr<const RealTrialReport> report_;
    std::shared_ptr<const Audit> audit_;
    ChartPane* auditPane_;
    std::map<const ResultTab*, QComboBox*> choosers_;
    int comparison_ = 0;
};

} // namespace evenhand
