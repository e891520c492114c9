#pragma once

#include "core/simulation/results.h"
#include "ui/charts/comparison/selection.h"
#include "ui/views/result_tab.h"
#include "ui/views/view_tabs.h"

namespace evenhand {

class SummaryTab;

/// The charts and the table of a simulation.
class ResultTabs : public ViewTabs {
    Q_OBJECT

public:
    ResultTabs();

    const SharedResults& results() const { return results_; }
    const Selection& selection() const { return selection_; }
    void setResults(SharedResults results, bool final);

    /// The scenario of the Summary, if that is on screen and has no verdict yet.
    std::optional<size_t> scenarioAwaitingVerdict() const;

    /// Clears the chart choices for a new study. Shows the Summary.
    void startAfresh();

private:
    void fill(ResultTab& tab) override;
    std::vector<Chart> allCharts() const override;

    SummaryTab* summary_ = nullptr;
    Selection selection_;
    SharedResults results_;
    bool final_ = false;
};

} // namespace evenhand
