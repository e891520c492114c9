#include "ui/pages/chart_tab.h"

#include "core/base/translation.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QMenu>

namespace evenhand {

ChartTab::ChartTab(const QString& name, Selection& selection, QMenu* exportMenu)
    : ChartPane(exportMenu), selection_(selection), viewChooser_(new QComboBox) {
    QWidget* viewPair = addControl(Text::tr("Show"), viewChooser_);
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
    offerVariantsIn(chartView());
}

void ChartTab::offerVariantsIn(const ChartView* view) {
    connect(view, &ChartView::pointChosen, this, [this](size_t choice) {
        if (const SharedResults results = results_.lock(); results && results->curves) {
            emit variantChosen(results->curves->variants.at(choice));
        }
    });
}

void ChartTab::addChooser(Control control) {
    if (choosers_.contains(control)) {
        return;
    }
    QComboBox* box = choosers_[control] = compactComboBox(4);
    box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    box->setMaximumWidth(
        (control == Control::Across || control == Control::Up || control == Control::Difference ? 19 : 13) *
        fontMetrics().height());
    addControl(labelOf(control), box)->hide();
    connect(box, &QComboBox::activated, this, [this, control, box] {
        if (control == Control::Reference) {
            emit referenceChosen(box->currentData().toString());
            return;
        }
        selection_[selectionKeyOf(control)] = box->currentData().toString();
        redraw();
        emit selectionChanged();
    });
}

void ChartTab::refreshChoosers(const ChartKind& kind, const Plan& plan) {
    for (const auto& [control, box] : choosers_) {
        const std::vector<ControlChoice> choices = choicesOf(control, plan);
        const bool applies = std::ranges::find(kind.controls, control) != kind.controls.end();
        box->parentWidget()->setVisible(
            applies && choices.size() > (control == Control::Estimators || control == Control::CourseArm ? 1 : 0));
        // Refilling the combo box would close its open list, so it is refilled only if the choices have changed.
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
        if (const auto current = chosen(control, plan, selection_); current && box->currentData() != current->id) {
            box->setCurrentIndex(box->findData(current->id));
        }
        box->setToolTip(plainToolTip(box->currentText()));
    }
}

void ChartTab::showResults(const SharedResults& results, bool final) {
    // A study with no outcome is about balance and predictability, so it starts on the view of those.
    const bool hasOutcome = results->plan->study.outcome.has_value();
    if (std::exchange(hadOutcome_, hasOutcome) != hasOutcome) {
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
    const SharedResults results = results_.lock();
    if (!results) {
        return;
    }
    const ChartKind& kind = *kinds_[static_cast<size_t>(viewChooser_->currentIndex())];
    refreshChoosers(kind, *results->plan);
    Chart chart = buildChart(kind, *results, selection_);
    prepare(chart, *results, final_);
    showChart(std::move(chart), hasSettled(*results));
}

} // namespace evenhand
