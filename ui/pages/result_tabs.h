#pragma once

#include "core/simulation/results.h"
#include "ui/charts/comparison/selection.h"
#include "ui/views/result_tab.h"
#include "ui/views/view_tabs.h"

namespace evenhand {

/// The charts and the table of a simulation.
class ResultTabs : public ViewTabs {
    Q_OBJECT

public:
    ResultTabs();

    const SharedResults& results() const { return results_; }
    const Selection& selection() const { return selection_; }
    void setResults(SharedResults results, bool final);

    /// Clears the chart choices for a new study. Shows the Summary.
    void startAfresh();

private:
    void fill(ResultTab& tab) override;
    std::vector<Chart> allCharts() const override;

    Selection selection_;
    SharedResults results_;
    bool final_ = false;
};

} // namespace evenhand
