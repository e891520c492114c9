#include "ui/pages/chart_tab.h"

#include "core/base/translation.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QMenu>

namespace evenhand {

ChartTab::ChartTab(const QString& name, Selection& selection, QMenu* exportMenu)
    : ChartPane(exportMenu), selection_(selection), viewChooser_(new QComboBox) {
    viewChooser_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    addControl(Text::tr("Show"), viewChooser_)->hide();
    for (const ChartKind& kind : chartKinds()) {
        if (kind.tab == name) {
            kinds_.push_back(&kind);

            for (const Control control : kind.controls) {
                addChooser(control);
            }
        }
    }
    connect(viewChooser_, &QComboBox::activated, this, [this] {
        wantedView_ = viewChooser_->currentText();
        redraw();
    });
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

const ChartKind* ChartTab::offerViews(const Plan& plan) {
    std::vector<const ChartKind*> offered;
    QStringList names;
    for (const ChartKind* kind : kinds_) {
        if (kind->appliesTo(plan, selection_)) {
            offered.push_back(kind);
            names.append(kind->view);
        }
    }
    const qsizetype shown = std::max<qsizetype>(names.indexOf(wantedView_), 0);
    offer(viewChooser_, names);
    viewChooser_->setCurrentIndex(static_cast<int>(shown));
    viewChooser_->parentWidget()->setVisible(names.size() > 1);
    return offered.empty() ? nullptr : offered[static_cast<size_t>(shown)];
}

void ChartTab::refreshChoosers(const ChartKind& kind, const Plan& plan) {
    for (const auto& [control, box] : choosers_) {
        const std::vector<ControlChoice> choices = choicesOf(control, plan);
        const bool applies = std::ranges::find(kind.controls, control) != kind.controls.end();
        box->parentWidget()->setVisible(applies && choices.size() > 1);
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

    results_ = results;
    final_ = final;
    redraw();
}

void ChartTab::redraw() {
    const SharedResults results = results_.lock();
    if (!results) {
        return;
    }
    const ChartKind* kind = offerViews(*results->plan);
    if (!kind) {
        showChart({}, true);
        return;
    }
    refreshChoosers(*kind, *results->plan);
    Chart chart = buildChart(*kind, *results, selection_);
    prepare(chart, *results, final_);
    showChart(std::move(chart), hasSettled(*results));
}

} // namespace evenhand
