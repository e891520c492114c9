#pragma once

#include "ui/pages/chart_tab.h"

namespace evenhand {

/// The verdict and the scorecard. Below them is what balance costs, if the designs leave room for it.
class SummaryTab : public ChartTab {
public:
    SummaryTab(const QString& name, Selection& selection, QMenu* exportMenu);
    void setStaleReason(const QString& reason) override;
    void setBlank(bool isBlank) override;

    /// Call it when the results of another run arrive.
    void forgetVerdicts() { given_.clear(); }
    /// The chosen scenario, unless its verdict has been given.
    std::optional<size_t> scenarioAwaitingVerdict(const Plan& plan) const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void prepare(Chart& chart, const Results& results, bool final) override;
    void shareHeight();
    /// The choices that a verdict depends on.
    QStringList questionIn(const Plan& plan) const;

    ChartView* curves_;
    QLabel* curvesHint_;
    QWidget* curvesHeading_;
    int rows_ = 0;
    bool hasCosts_ = true;
    int noteLetters_ = 0;
    QList<QStringList> given_; ///< A verdict that was once safe stays on screen while its digits are refined.
};

} // namespace evenhand
