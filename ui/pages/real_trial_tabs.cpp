#include "ui/pages/real_trial_tabs.h"
#include "ui/views/figure_folder.h"

#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "ui/charts/real_trial/audit_chart.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/pages/real_trial_table.h"
#include "ui/report/handover_dialogs.h"
#include "ui/views/chart_pane.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QPushButton>

namespace evenhand {

namespace {

bool hasSequenceToAudit(const Study& study) {
    const auto used = std::ranges::find(study.designs, study.realTrial.design, &Design::name);
    return used != study.designs.end() && !methodOf(*used).seesAllUnits();
}

} // namespace

RealTrialTabs::RealTrialTabs() : auditPane_(new ChartPane(exportMenu())) {
    addView(new RealTrialTable(exportMenu()), Text::tr("Results"));
    for (const RealTrialChartKind& kind : realTrialChartKinds()) {
        auto* pane = new ChartPane(exportMenu());
        addView(pane, kind.tab);
        if (kind.isPerComparison) {
            QComboBox* box = choosers_[pane] = new QComboBox;
            box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
            pane->addControl(Text::tr("Analysis"), box);
            connect(box, &QComboBox::activated, this, [this, pane](int index) {
                comparison_ = index;
                fill(*pane);
            });
        }
    }
    addView(auditPane_, Text::tr("Audit"));
    QPushButton* save =
        auditPane_->addButton(Text::tr("Save Audit…"), {}, [this] { openSaveAuditDialog(window(), audit_); });
    connect(this, &ViewTabs::outdated, save, [save] { save->setEnabled(false); });
    connect(auditPane_->chartView(), &ChartView::chartChanged, save,
            [this, save] { save->setEnabled(isCurrent() && audit_); });
}

void RealTrialTabs::offerTabsFor(const Study& study) {
    const bool isAuditAlone = isOnlyAudited(study);
    const bool wasAuditAlone = !isTabVisible(0);
    if (isAuditAlone != wasAuditAlone) {
        forgetResults();
    }
    const int audit = indexOf(auditPane_);
    setTabVisible(audit, isAuditAlone || hasSequenceToAudit(study));
    for (int tab = 0; tab < audit; ++tab) {
        setTabVisible(tab, !isAuditAlone);
    }
    if (isAuditAlone != wasAuditAlone) {
        setCurrentIndex(isAuditAlone ? audit : 0);
    }
}

void RealTrialTabs::setAudit(std::shared_ptr<const Audit> audit) {
    report_.reset();
    audit_ = std::move(audit);
    resultsArrived(true);
}

void RealTrialTabs::setReport(std::shared_ptr<const RealTrialReport> report) {
    report_ = std::move(report);
    audit_ = report_->audit;
    const std::vector<RealComparison>& all = report_->comparisons;
    if (comparison_ >= std::ssize(all) || !all[static_cast<size_t>(comparison_)].isRerandomized) {
        const auto charted = std::ranges::find_if(all, &RealComparison::isRerandomized);
        comparison_ = charted == all.end() ? 0 : static_cast<int>(charted - all.begin());
    }
    resultsArrived(true);
}

void RealTrialTabs::fill(ResultTab& tab) {
    if (&tab == auditPane_) {
        auditPane_->showChart(audit_ ? auditChart(*audit_) : Chart(), true);
        return;
    }
    if (!report_) {
        return;
    }
    if (indexOf(&tab) == 0) {
        static_cast<RealTrialTable&>(tab).showReport(report_);
        return;
    }
    if (choosers_.contains(&tab) && !choosers_.at(&tab)->view()->isVisible()) {
        QComboBox* box = choosers_.at(&tab);
        box->clear();
        for (const RealComparison& comparison : report_->comparisons) {
            box->addItem(comparisonName(comparison));
        }
        box->setCurrentIndex(comparison_);
    }
    const RealTrialChartKind& kind = realTrialChartKinds()[static_cast<size_t>(indexOf(&tab) - 1)];
    static_cast<ChartPane&>(tab).showChart(kind.build(*report_, report_->comparisons[static_cast<size_t>(comparison_)]),
                                           true);
}

std::vector<Chart> RealTrialTabs::allCharts() const {
    std::vector<Chart> charts = report_ ? allChartsOf(*report_) : std::vector<Chart>();
    if (audit_) {
        charts.push_back(auditChart(*audit_));
    }
    return charts;
}

} // namespace evenhand
