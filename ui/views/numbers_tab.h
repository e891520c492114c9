#pragma once

#include "ui/charts/drawing/chart.h"
#include "ui/views/result_tab.h"

#include <functional>

class QPushButton;

class QLabel;

class QMenu;

namespace evenhand {

class TextTableView;

/// A tab that shows a chart's table, which may be too long for a picture on screen.
class NumbersTab : public ResultTab {
    Q_OBJECT

public:
    explicit NumbersTab(QMenu* exportMenu);

    void showNumbers(Chart chart);
    /// Puts a button in front of each row.
    QList<QPushButton*> addRowButtons(const QString& label);
    const Chart* figure() const override { return chart_.isEmpty() ? nullptr : &chart_; }
    void copy() const override;
    void exportNumbers() override;

private:
    TextTableView* table_;
    QLabel* notes_;
    Chart chart_;
};

} // namespace evenhand
