#pragma once

#include "ui/charts/chart.h"
#include "ui/pages/result_tab.h"

class QTableWidget;

namespace evenhand {

/// A tab that shows a chart's numbers as a table.
class NumbersTab : public ResultTab {
    Q_OBJECT

public:
    explicit NumbersTab(QMenu* exportMenu);

    void showNumbers(Chart chart);
    void copy() const override;
    void exportNumbers() override;

private:
    QTableWidget* table_;
    Chart chart_;
};

} // namespace evenhand
