#include "ui/views/chart_pane.h"

#include "core/base/translation.h"
#include "ui/charts/drawing/chart_view.h"
#include "ui/charts/drawing/figure_files.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QMenu>

namespace evenhand {

ChartPane::ChartPane(QMenu* exportMenu, QWidget* beside) : view_(new ChartView) {
    QWidget* whole = view_;
    if (beside) {
        auto* row = new QHBoxLayout(whole = new QWidget);
        row->setContentsMargins({});
        row->addWidget(beside, 3);
        row->addWidget(view_, 5);
    }
    setUp(whole, exportMenu, Text::tr("Copy the chart as a picture."));
}

void ChartPane::showChart(Chart chart, bool final) {
    setSentence(chart.isEmpty() ? QString() : chart.sentence, chart.headline);
    view_->setChart(std::move(chart), final);
}

void ChartPane::setStaleReason(const QString& reason) {
    ResultTab::setStaleReason(reason);
    view_->setFaded(!reason.isEmpty());
}

void ChartPane::copy() const {
    if (!view_->chart().isEmpty()) {
        QGuiApplication::clipboard()->setImage(
            renderFigure(view_->chart(), view_->rangesForExport(), FigureStyle{.dpi = 200}.fittedTo(view_->chart())));
    }
}

void ChartPane::exportNumbers() {
    exportNumbersOf(view_->chart());
}

const Chart* ChartPane::figure() const {
    return view_->chart().isEmpty() ? nullptr : &view_->chart();
}

} // namespace evenhand
