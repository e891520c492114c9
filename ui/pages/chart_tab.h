#pragma once

#include "ui/charts/chart_kinds.h"
#include "ui/pages/result_tab.h"

class QComboBox;

namespace evenhand {

/// Shows one of the chart kinds that share a tab.
class ChartTab : public ResultTab {
    Q_OBJECT

public:
    ChartTab(const QString& name, Selection& selection, QMenu* exportMenu);

    void showResults(const SharedResults& results, bool final) override;
    void setStaleReason(const QString& reason) override;
    ChartView* chartView() const override { return view_; }
    void copy() const override;
    void exportNumbers() override;

private:
    void addChooser(Control control);
    void refreshChoosers(const ChartKind& kind);
    void redraw();

    Selection& selection_;
    std::vector<const ChartKind*> kinds_;
    ChartView* view_;
    QComboBox* viewChooser_;
    std::map<Control, QComboBox*> choosers_;
    SharedResults results_;
    bool final_ = false;
};

} // namespace evenhand
