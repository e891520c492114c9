#include "ui/views/view_tabs.h"

#include "core/base/translation.h"
#include "ui/charts/drawing/chart_view.h"
#include "ui/views/figure_dialog.h"
#include "ui/views/result_tab.h"

#include <QAction>
#include <QMenu>

namespace evenhand {
namespace {

constexpr int slowStartMs = 400;

} // namespace

ViewTabs::ViewTabs() : exportMenu_(new QMenu(this)) {
    setAccessibleName(Text::tr("Results"));
    exportFigure_ = exportMenu_->addAction(Text::tr("Export &Figure…"), this, [this] {
        const ChartView* view = currentTab()->chartView();
        openFigureDialog(window(), *currentTab()->figure(), view ? view->rangesForExport() : Ranges());
    });
    exportNumbers_ =
        exportMenu_->addAction(Text::tr("Export &Numbers as CSV…"), this, [this] { currentTab()->exportNumbers(); });
    exportAll_ = exportMenu_->addAction(Text::tr("&Export Several Figures…"), this,
                                        [this] { openExportAllDialog(window(), allCharts()); });
    for (QAction* action : exportMenu_->actions()) {
        action->setEnabled(false);
    }

    // Snapshots that queue up behind a slow repaint are drawn once, not once each.
    drawSoon_.setSingleShot(true);
    connect(&drawSoon_, &QTimer::timeout, this, &ViewTabs::showCurrent);
    slowStart_.setSingleShot(true);
    slowStart_.setInterval(slowStartMs);
    connect(&slowStart_, &QTimer::timeout, this,
            [this] { markStale(Text::tr("Waiting for the first results of the new study.")); });
    connect(this, &QTabWidget::currentChanged, this, &ViewTabs::showCurrent);
}

void ViewTabs::addView(ResultTab* tab, const QString& name) {
    addTab(tab, name);
    if (tab->chartView()) {
        connect(tab->chartView(), &ChartView::chartChanged, this, &ViewTabs::enableExports);
    }
}

ResultTab* ViewTabs::currentTab() const {
    return static_cast<ResultTab*>(currentWidget());
}

void ViewTabs::resultsArrived(bool drawAtOnce) {
    hasResults_ = true;
    isCurrent_ = true;
    staleReason_.clear();
    slowStart_.stop();
    drawAtOnce ? showCurrent() : drawSoon_.start(0);
}

void ViewTabs::markStale(const QString& reason) {
    slowStart_.stop();
    staleReason_ = (hasResults_ ? Text::tr("Out of date. ") : "") + reason;
    currentTab()->setStaleReason(staleReason_);
    setOutdated();
}

void ViewTabs::forgetResults() {
    if (hasResults_) {
        hasResults_ = false;
        staleReason_.clear();
        for (int tab = 0; tab < count(); ++tab) {
            static_cast<ResultTab*>(widget(tab))->setBlank(true);
        }
        setOutdated();
    }
}

void ViewTabs::setOutdated() {
    isCurrent_ = false;
    enableExports();
    emit outdated();
}

void ViewTabs::expectResults() {
    setOutdated();
    if (!slowStart_.isActive()) {
        slowStart_.start();
    }
}

void ViewTabs::showCurrent() {
    drawSoon_.stop();
    if (hasResults_) {
        currentTab()->setBlank(false);
        fill(*currentTab());
    }
    currentTab()->setStaleReason(staleReason_);
    enableExports();
}

void ViewTabs::enableExports() {
    const ChartView* view = currentTab()->chartView();
    // Out-of-date results cannot be exported, because the file would not carry the warning.
    exportFigure_->setEnabled(isCurrent_ && currentTab()->figure() != nullptr);
    exportNumbers_->setEnabled(view ? exportFigure_->isEnabled() : isCurrent_);
    exportAll_->setEnabled(isCurrent_);
}

void ViewTabs::resetZoom() {
    if (ChartView* view = currentTab()->chartView()) {
        view->resetZoom();
    }
}

} // namespace evenhand
