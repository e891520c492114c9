#pragma once

#include "ui/charts/drawing/chart.h"

#include <QTabWidget>
#include <QTimer>

class QAction;

class QMenu;

namespace evenhand {

class ResultTab;

/// A page's charts and tables. Only the visible tab is drawn.
class ViewTabs : public QTabWidget {
    Q_OBJECT

public:
    /// Keeps the last results visible, and marks them as out of date.
    void markStale(const QString& reason);
    /// Call this when a job starts. If no results arrive soon, the old ones are marked as out of date.
    void expectResults();
    /// Hides the results, because they answer another study or another question.
    void forgetResults();
    /// Whether the results are those of the study as it is now. Only then may they be exported, or edit the study.
    bool isCurrent() const { return isCurrent_; }

    QMenu* exportMenu() const { return exportMenu_; }
    void resetZoom();

signals:
    /// `isCurrent` has become false.
    void outdated();

protected:
    ViewTabs();

    /// Shows the latest results in a tab.
    virtual void fill(ResultTab& tab) = 0;

    virtual std::vector<Chart> allCharts() const = 0;

    void addView(ResultTab* tab, const QString& name);
    void resultsArrived(bool drawAtOnce);

private:
    ResultTab* currentTab() const;
    void setOutdated();
    void showCurrent();
    void enableExports();

    bool hasResults_ = false;
    bool isCurrent_ = false;
    QString staleReason_;
    QMenu* exportMenu_;
    QAction* exportFigure_;
    QAction* exportNumbers_;
    QAction* exportAll_;
    QTimer drawSoon_;
    QTimer slowStart_;
};

} // namespace evenhand
