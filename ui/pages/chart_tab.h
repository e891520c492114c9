#pragma once

#include "core/tasks/comparison/setting_curves.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/views/chart_pane.h"

class QMenu;

class QComboBox;

namespace evenhand {

/// Shows one of the chart kinds that share a tab.
class ChartTab : public ChartPane {
    Q_OBJECT

public:
    ChartTab(const QString& name, Selection& selection, QMenu* exportMenu);

    void showResults(const SharedResults& results, bool final);

signals:
    void selectionChanged();
    void referenceChosen(const QString& design);
    void variantChosen(const evenhand::DesignVariant& variant);

protected:
    /// Called with every chart, before it is shown.
    virtual void prepare(Chart& /*chart*/, const Results& /*results*/, bool /*final*/) {}
    /// A click on one of the view's open points then chooses its setting.
    void offerVariantsIn(const ChartView* view);
    const Selection& selection() const { return selection_; }
    /// Whether the values have stopped moving enough for the axes to be fitted to them.
    bool hasSettled(const Results& results) const { return final_ || results.trialsDone() >= 1000; }

private:
    void addChooser(Control control);
    /// Offers the views that have something to show, and returns the chosen one. Null if there is none.
    const ChartKind* offerViews(const Plan& plan);
    void refreshChoosers(const ChartKind& kind, const Plan& plan);
    void redraw();

    Selection& selection_;
    std::vector<const ChartKind*> kinds_;
    QComboBox* viewChooser_;
    std::map<Control, QComboBox*> choosers_;
    std::weak_ptr<const Results> results_; ///< A hidden tab must not keep the results of an old run in memory.
    QString wantedView_;                   ///< The user's choice. It is kept while a study lacks that view.
    bool final_ = false;
};

} // namespace evenhand
