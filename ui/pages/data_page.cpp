#include "ui/pages/data_page.h"

#include "core/base/translation.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/editor/study_editor.h"
#include "ui/pages/run_bar.h"
#include "ui/views/chart_pane.h"
#include "ui/views/numbers_tab.h"
#include "ui/views/view_tabs.h"
#include "ui/widgets/text.h"

#include <QComboBox>

#include <algorithm>

namespace evenhand {
namespace {

class CohortTabs final : public ViewTabs {
public:
    CohortTabs() {
        grouping_->setObjectName("grouping");
        grouping_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        for (const CohortView& view : cohortViews()) {
            ResultTab* tab =
                view.isTable ? static_cast<ResultTab*>(new NumbersTab(exportMenu())) : new ChartPane(exportMenu());
            addView(tab, view.tab);
            if (view.isPerVariable) {
                tab->addControl(Text::tr("By"), grouping_);
                connect(grouping_, &QComboBox::activated, this, [this, tab] { fill(*tab); });
            }
        }
    }

    void setReport(std::shared_ptr<const CohortReport> report) {
        report_ = std::move(report);
        const QString chosen = grouping_->currentText();
        grouping_->clear();
        grouping_->addItems(toQt(namesOf(report_->variables)) << Text::tr("(all patients)"));
        grouping_->setCurrentIndex(std::max(grouping_->findText(chosen), 0));
        for (int tab = 0; tab < count(); ++tab) {
            const CohortView& view = cohortViews()[static_cast<size_t>(tab)];
            const bool hasTimes = report_->outcome && report_->outcome->reads(OutcomeColumn::Time);
            setTabVisible(tab, (view.suitsModels || !report_->isSynthetic) && (hasTimes || !view.needsTimes));
        }
        resultsArrived(true);
    }

private:
    std::vector<Chart> allCharts() const override { return allChartsOf(*report_); }

    void fill(ResultTab& tab) override {
        const CohortView& view = cohortViews()[static_cast<size_t>(indexOf(&tab))];
        Chart chart = view.build(*report_, static_cast<size_t>(grouping_->currentIndex()));
        if (view.isTable) {
            static_cast<NumbersTab&>(tab).showNumbers(std::move(chart));
        } else {
            static_cast<ChartPane&>(tab).showChart(std::move(chart), true);
        }
    }

    std::shared_ptr<const CohortReport> report_;
    QComboBox* grouping_ = new QComboBox;
};

} // namespace

DataPage::DataPage(StudyDocument& document) : Page(document, EditorKind::ExploreData, new CohortTabs) {}

BackgroundJobs::Job DataPage::jobFor(const Study& study) {
    return [this, study](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
        post([this, report = std::make_shared<const CohortReport>(describeCohort(study, cancellation))] {
            editor()->showProblems({});
            editor()->showDataNotes(report->notes);
            static_cast<CohortTabs*>(tabs())->setReport(report);
            runBar()->show(RunBar::State::Done, Text::tr("Done"), 1);
        });
    };
}

} // namespace evenhand
