#include "ui/pages/summary_tab.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/verdict_text.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"
#include <QVBoxLayout>

namespace evenhand {

SummaryTab::SummaryTab(const QString& name, Selection& selection, QMenu* exportMenu)
    : ChartTab(name, selection, exportMenu), curves_(new ChartView), curvesHint_(quietLabel()),
      curvesHeading_(sideBySide({emboldened(plainLabel(Text::tr("What balance costs"))), curvesHint_})) {
    curves_->setObjectName("curves");
    curvesHeading_->setContentsMargins(9, 0, 0, 0);
    curvesHeading_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    for (ChartView* view : {chartView(), curves_}) {
        view->hideTitle();
        view->setMinimumHeight(1);
    }
    auto* column = static_cast<QVBoxLayout*>(layout());
    const int below = column->indexOf(chartView()) + 1;
    column->insertWidget(below, curves_, 1);
    column->insertWidget(below, curvesHeading_);
    offerVariantsIn(curves_);
}

void SummaryTab::setStaleReason(const QString& reason) {
    ChartTab::setStaleReason(reason);
    curves_->setFaded(!reason.isEmpty());
}

void SummaryTab::setBlank(bool isBlank) {
    ChartTab::setBlank(isBlank);
    if (isBlank) {
        curves_->setChart({}, true);
        curvesHint_->clear();
    }
}

QStringList SummaryTab::questionIn(const Plan& plan) const {
    QStringList choices;
    for (const Control control : {Control::Scenario, Control::MainTest, Control::Imbalance}) {
        choices.append(chosen(control, plan, selection()).value_or(ControlChoice()).id);
    }
    return choices;
}

std::optional<size_t> SummaryTab::scenarioAwaitingVerdict(const Plan& plan) const {
    if (given_.contains(questionIn(plan))) {
        return std::nullopt;
    }
    return chosen(Control::Scenario, plan, selection())->index;
}

void SummaryTab::prepare(Chart& chart, const Results& results, bool final) {
    const Judgement judgement(results, selection());
    const QStringList question = questionIn(*results.plan);
    if (judgement.verdict.isSafe && !given_.contains(question)) {
        given_.append(question);
    }
    if (given_.contains(question)) {
        writeVerdict(chart, results, judgement);
    } else if (!final) {
        chart.headline = noVerdictYet();
        chart.sentence.clear();
    }
    rows_ = static_cast<int>(chart.series.size());
    noteLetters_ = static_cast<int>(chart.notes.join(' ').size());
    hasCosts_ = static_cast<size_t>(rows_) <= 2 * mostDesignsWithCurves && !allocatesAtOnce(results.plan->study);
    shareHeight();
    if (hasCosts_) {
        Chart costs = buildCostsOfScenario(results, selection());
        // The heading says which way is better and what the open points are, and the scorecard names the imbalance.
        costs.notes.removeFirst();
        costs.notes.removeAll(costs.restriction.note);
        costs.panels.front().y.label = Text::tr("Imbalance");
        curves_->setChart(std::move(costs), hasSettled(results));
        curvesHint_->setText(results.curves
                                 ? Text::tr("Lower and further left is better. Click an open point to use its setting.")
                                 : Text::tr("Lower and further left is better."));
    }
}

void SummaryTab::resizeEvent(QResizeEvent* /*event*/) {
    shareHeight();
}

void SummaryTab::shareHeight() {
    constexpr int linesForCurves = 13;
    constexpr int linesForWords = 8;
    const int line = fontMetrics().height();
    const int noteLines = 1 + noteLetters_ * line * 2 / 5 / std::max(width(), 1);
    const int scorecard = (6 + noteLines) * line + rows_ * line * 9 / 4;
    const bool hasRoom = hasCosts_ && height() - scorecard >= (linesForCurves + linesForWords) * line;
    curves_->setVisible(hasRoom);
    curvesHeading_->setVisible(hasRoom);
    chartView()->setMaximumHeight(hasRoom ? scorecard : QWIDGETSIZE_MAX);
    static_cast<QVBoxLayout*>(layout())->setStretchFactor(chartView(), hasRoom ? 100 : 1);
}

} // namespace evenhand
