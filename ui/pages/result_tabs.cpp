#include "ui/pages/result_tabs.h"
#include "ui/views/figure_folder.h"

#include "core/base/translation.h"
#include "ui/pages/chart_tab.h"
#include "ui/pages/summary_tab.h"
#include "ui/pages/table_tab.h"

namespace evenhand {

ResultTabs::ResultTabs() {
    for (const ChartKind& kind : chartKinds()) {
        if (count() == 0) {
            summary_ = new SummaryTab(kind.tab, selection_, exportMenu());
            addView(summary_, kind.tab);
        } else if (tabText(count() - 1) != kind.tab) {
            addView(new ChartTab(kind.tab, selection_, exportMenu()), kind.tab);
        }
    }
    addView(new TableTab(exportMenu()), Text::tr("Table"));
}

void ResultTabs::setResults(SharedResults results, bool final) {
    if (!isCurrent()) {
        summary_->forgetVerdicts();
    }
    results_ = std::move(results);
    final_ = final;
    for (int tab = 0; tab < count(); ++tab) {
        setTabVisible(tab,
                      !qobject_cast<ChartTab*>(widget(tab)) || firstViewOf(tabText(tab), *results_->plan, selection_));
    }
    resultsArrived(final);
}

std::optional<size_t> ResultTabs::scenarioAwaitingVerdict() const {
    return currentWidget() == summary_ ? summary_->scenarioAwaitingVerdict(*results_->plan) : std::nullopt;
}

void ResultTabs::fill(ResultTab& tab) {
    if (auto* charts = qobject_cast<ChartTab*>(&tab)) {
        charts->showResults(results_, final_);
    } else {
        static_cast<TableTab&>(tab).showResults(results_, final_);
    }
}

void ResultTabs::startAfresh() {
    selection_.clear();
    setCurrentIndex(0);
}

std::vector<Chart> ResultTabs::allCharts() const {
    return allChartsOf(*results_, selection_);
}

} // namespace evenhand
