#include "ui/pages/result_tabs.h"

#include "ui/charts/chart_view.h"
#include "ui/pages/chart_tab.h"
#include "ui/pages/figure_dialog.h"
#include "ui/pages/table_tab.h"

#include <QMenu>

namespace evenhand {
namespace {

constexpr int slowStartMs = 400;

} // namespace

ResultTabs::ResultTabs() : exportMenu_(new QMenu(this)) {
    setAccessibleName("Results");
    exportFigure_ = exportMenu_->addAction("Export &Figure as PNG…", QKeySequence("Ctrl+E"), this, [this] {
        const ChartView& view = *currentTab()->chartView();
        openFigureDialog(window(), view.chart(), view.rangesForExport());
    });
    exportNumbers_ = exportMenu_->addAction("Export &Numbers as CSV…", QKeySequence("Ctrl+Shift+E"), this,
                                            [this] { currentTab()->exportNumbers(); });
    for (const ChartKind& kind : chartKinds()) {
        if (count() == 0 || tabText(count() - 1) != kind.tab) {
            addTab(new ChartTab(kind.tab, selection_, exportMenu_), kind.tab);
        }
    }
    addTab(new TableTab(exportMenu_), "Table");
    for (ChartView* view : findChildren<ChartView*>()) {
        connect(view, &ChartView::chartChanged, this, &ResultTabs::enableExports);
    }
    connect(this, &QTabWidget::currentChanged, this, &ResultTabs::showCurrent);

    // Snapshots that queue up behind a slow repaint are drawn once, not once each.
    drawSoon_.setSingleShot(true);
    connect(&drawSoon_, &QTimer::timeout, this, &ResultTabs::showCurrent);
    slowStart_.setSingleShot(true);
    slowStart_.setInterval(slowStartMs);
    connect(&slowStart_, &QTimer::timeout, this,
            [this] { markStale("Waiting for the first trials of the new study."); });
    enableExports();
}

ResultTab* ResultTabs::currentTab() const {
    return static_cast<ResultTab*>(currentWidget());
}

void ResultTabs::setResults(SharedResults results, bool final) {
    results_ = std::move(results);
    final_ = final;
    staleReason_.clear();
    slowStart_.stop();
    if (final) {
        showCurrent();
    } else {
        drawSoon_.start(0);
    }
}

void ResultTabs::markStale(const QString& reason) {
    slowStart_.stop();
    staleReason_ = reason;
    currentTab()->setStaleReason(reason);
}

void ResultTabs::expectResults() {
    if (!slowStart_.isActive()) {
        slowStart_.start();
    }
}

void ResultTabs::showCurrent() {
    drawSoon_.stop();
    if (results_) {
        currentTab()->showResults(results_, final_);
    }
    currentTab()->setStaleReason(staleReason_);
    enableExports();
}

void ResultTabs::enableExports() {
    const ChartView* view = currentTab()->chartView();
    exportFigure_->setEnabled(view && !view->chart().panels.empty());
    exportNumbers_->setEnabled(view ? exportFigure_->isEnabled() : results_ != nullptr);
}

QList<QAction*> ResultTabs::exportActions() const {
    return exportMenu_->actions();
}

void ResultTabs::startOn(const Study& study) {
    selection_.clear();
    const QString wanted = std::ranges::find_if(chartKinds(), &ChartKind::isDefaultWithoutOutcome)->tab;
    for (int tab = 0; tab < count() && !study.outcome; ++tab) {
        if (tabText(tab) == wanted) {
            setCurrentIndex(tab);
        }
    }
}

void ResultTabs::resetZoom() {
    if (ChartView* view = currentTab()->chartView()) {
        view->resetZoom();
    }
}

} // namespace evenhand
