#include "ui/pages/chart_tab.h"

#include "ui/charts/chart_view.h"
#include "ui/charts/figure_files.h"
#include "ui/dialogs.h"
#include "ui/editor/form.h"
#include "ui/text.h"

#include <QClipboard>
#include <QComboBox>
#include <QGuiApplication>

namespace evenhand {

ChartTab::ChartTab(const QString& name, Selection& selection, QMenu* exportMenu)
    : selection_(selection), view_(new ChartView), viewChooser_(new QComboBox) {
    setUp(view_, exportMenu, "Copy the chart as a picture.");
    QWidget* viewPair = addControl("Show", viewChooser_);
    for (const ChartKind& kind : chartKinds()) {
        if (kind.tab == name) {
            kinds_.push_back(&kind);
            viewChooser_->addItem(kind.view);
            for (const Control control : kind.controls) {
                addChooser(control);
            }
        }
    }
    viewPair->setVisible(kinds_.size() > 1);
    connect(viewChooser_, &QComboBox::currentIndexChanged, this, &ChartTab::redraw);
}

void ChartTab::addChooser(Control control) {
    if (choosers_.contains(control)) {
        return;
    }
    QComboBox* box = choosers_[control] = compactComboBox(4);
    box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    box->setMaximumWidth((control == Control::Across || control == Control::Up ? 19 : 12) * fontMetrics().height());
    addControl(labelOf(control), box)->hide();
    connect(box, &QComboBox::activated, this, [this, control, box] {
        selection_[control] = box->currentData().toString();
        redraw();
    });
}

void ChartTab::refreshChoosers(const ChartKind& kind) {
    for (const auto& [control, box] : choosers_) {
        const std::vector<ControlChoice> choices = choicesOf(control, *results_->plan);
        const bool applies = std::ranges::find(kind.controls, control) != kind.controls.end();
        box->parentWidget()->setVisible(
            applies && choices.size() > (control == Control::Estimators || control == Control::CourseArm ? 1 : 0));
        // Refilling would close an open list, so it waits for a real change.
        bool same = box->count() == std::ssize(choices);
        for (int i = 0; same && i < box->count(); ++i) {
            const ControlChoice& choice = choices[static_cast<size_t>(i)];
            same = box->itemData(i) == choice.id && box->itemText(i) == choice.label;
        }
        if (!same) {
            box->clear();
            for (const ControlChoice& choice : choices) {
                box->addItem(choice.label, choice.id);
                if (choice.measure.measure) {
                    box->setItemData(box->count() - 1, plainToolTip(toQt(choice.measure.measure->help)),
                                     Qt::ToolTipRole);
                }
            }
        }
        if (const auto current = chosen(control, *results_->plan, selection_);
            current && box->currentData() != current->id) {
            box->setCurrentIndex(box->findData(current->id));
        }
        box->setToolTip(plainToolTip(box->currentText()));
    }
}

void ChartTab::showResults(const SharedResults& results, bool final) {
    // A study with no outcome is about balance and predictability, so it starts on the view of those.
    const bool hasOutcome = results->plan->study.outcome.has_value();
    if (!results_ || results_->plan->study.outcome.has_value() != hasOutcome) {
        const auto preferred = std::ranges::find_if(kinds_, &ChartKind::isDefaultWithoutOutcome);
        if (preferred != kinds_.end()) {
            const QSignalBlocker quiet(viewChooser_);
            viewChooser_->setCurrentIndex(hasOutcome ? 0 : static_cast<int>(preferred - kinds_.begin()));
        }
    }
    results_ = results;
    final_ = final;
    redraw();
}

void ChartTab::redraw() {
    if (!results_) {
        return;
    }
    const ChartKind& kind = *kinds_[static_cast<size_t>(viewChooser_->currentIndex())];
    refreshChoosers(kind);
    Chart chart = buildChart(kind, *results_, selection_);
    setSentence(chart.panels.empty() ? QString() : chart.sentence);
    view_->setChart(std::move(chart), final_);
}

void ChartTab::setStaleReason(const QString& reason) {
    ResultTab::setStaleReason(reason);
    view_->setFaded(!reason.isEmpty());
}

void ChartTab::copy() const {
    if (!view_->chart().panels.empty()) {
        QGuiApplication::clipboard()->setImage(renderFigure(view_->chart(), view_->rangesForExport(), {.dpi = 200}));
    }
}

void ChartTab::exportNumbers() {
    const Chart& chart = view_->chart();
    chooseFileToSave(window(), "Export Numbers", "CSV tables (*.csv)", fileStem(chart.title) + ".csv",
                     [numbers = chart.numbers](const QString& path) { writeNumbers(numbers, path.toStdString()); });
}

} // namespace evenhand
