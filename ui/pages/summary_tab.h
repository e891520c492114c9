#pragma once

#include "ui/pages/chart_tab.h"

namespace evenhand {

/// The verdict and the scorecard. Below them is what balance costs, if the designs leave room for it.
class SummaryTab : public ChartTab {
public:
    SummaryTab(const QString& name, Selection& selection, QMenu* exportMenu);
    void setStaleReason(const QString& reason) override;
    void setBlank(bool isBlank) override;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void prepare(Chart& chart, const Results& results, bool final) override;
    void shareHeight();

    ChartView* curves_;
    QLabel* curvesHint_;
    QWidget* curvesHeading_;
    int rows_ = 0;
    int noteLetters_ = 0;
};

} // namespace evenhand
