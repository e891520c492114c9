#pragma once

#include "ui/charts/selection.h"
#include "ui/simulator.h"

#include <QTabWidget>
#include <QTimer>

class QMenu;

namespace evenhand {

class ResultTab;

/// The charts and the table. Only the tab on show is drawn.
class ResultTabs : public QTabWidget {
    Q_OBJECT

public:
    ResultTabs();

    const SharedResults& results() const { return results_; }
    void setResults(SharedResults results, bool final);

    /// Keeps the last results on show, marked as out of date.
    void markStale(const QString& reason);
    /// A run has begun. If its first results are slow to come, the old ones are marked.
    void expectResults();

    QList<QAction*> exportActions() const;
    void resetZoom();

    /// Forgets the choices made for another study. One with no outcome opens on its trade-off.
    void startOn(const Study& study);

private:
    ResultTab* currentTab() const;
    void showCurrent();
    void enableExports();

    Selection selection_;
    SharedResults results_;
    bool final_ = false;
    QString staleReason_;
    QMenu* exportMenu_;
    QAction* exportFigure_;
    QAction* exportNumbers_;
    QTimer drawSoon_;
    QTimer slowStart_;
};

} // namespace evenhand
