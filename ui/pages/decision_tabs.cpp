#include "ui/pages/decision_tabs.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/views/chart_pane.h"
#include "ui/views/numbers_tab.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include "ui/charts/comparison/verdict_words.h"
#include "ui/widgets/look.h"
#include "ui/words/measure_words.h"
#include <QComboBox>
#include <QPushButton>
#include <QRegularExpression>

namespace evenhand {
DecisionTabs::DecisionTabs() {
    auto* sweep = new ChartPane(exportMenu());
    auto* sizes = new ChartPane(exportMenu());

    design_ = addChooser(sweep, Text::tr("Design"));
    analysis_ = addChooser(sizes, Text::tr("Analysis"));

    auto* finalists = new NumbersTab(exportMenu());
    for (ResultTab* tab : std::initializer_list<ResultTab*>{sizes, finalists}) {
        QPushButton* use = tab->addButton(Text::tr("Use the size"), {},
                                          [this] { emit sizeChosen(offeredUnit_, presentSize_, offeredSize_); });
        withLook(Look::Primary, use)->setObjectName("use_size");
        use->hide();
    }
    addView(sizes, Text::tr("Sample size"));
    addView(finalists, Text::tr("Find a design"));

    addView(sweep, Text::tr("Sweep"));
    connect(this, &ViewTabs::outdated, this, [this] {
        static const QRegularExpression offers(R"(^(use_size|row\[\d+\])$)");
        for (QPushButton* button : findChildren<QPushButton*>(offers)) {
            button->setEnabled(false);
        }
    });
}

QComboBox* DecisionTabs::addChooser(ResultTab* tab, const QString& label) {
    QComboBox* box = compactComboBox(26);
    tab->addControl(label, box);
    connect(box, &QComboBox::activated, this, [this, tab] { fill(*tab); });
    return box;
}

DecisionTabs::Question DecisionTabs::question() const {
    return static_cast<Question>(currentIndex());
}

void DecisionTabs::fill(ResultTab& tab) {
    const auto& [sweep, sizes, finder] = reports_;
    if (question() == SweepQuestion && sweep) {
        design_->parentWidget()->setVisible(sweep->sweep.axes.size() > 1);
        const std::vector<Design>& designs = sweep->plan->study.designs;
        const auto varied = std::ranges::find_if(designs, [&settings = sweep->sweep.axes](const Design& design) {
            return isSweptBy(design, settings.front().setting) || isSweptBy(design, settings.back().setting);
        });
        const size_t design = offer(design_, toQt(namesOf(designs)), static_cast<int>(varied - designs.begin()));
        static_cast<ChartPane&>(tab).showChart(sweepChart(*sweep, design), final_);
    } else if (question() == SizeQuestion && sizes) {
        QStringList names;
        for (const MeasureRef& test : measuresWithKey(*sizes->plan, measure_keys::rejection)) {
            names.append(measureSubject(*sizes->plan, test));
        }
        const size_t analysis = offer(analysis_, names);
        static_cast<ChartPane&>(tab).showChart(sampleSizeChart(*sizes, analysis), true);
        offerSize(tab, sizes->plan->study, sizes->unit, sizes->presentSize, sizes->sizeForEveryDesign(analysis));
    } else if (question() == DesignQuestion && finder) {
        fillFinder(tab, finder);
    }
}

void DecisionTabs::offerSize(ResultTab& tab, const Study& study, SizeUnit unit, int present, std::optional<int> size) {
    offeredUnit_ = unit;
    presentSize_ = present;
    offeredSize_ = size.value_or(presentSize_);
    auto* use = tab.findChild<QPushButton*>("use_size");
    use->setText(Text::tr("Use %1 %2").arg(QString::number(offeredSize_), unitText(study, unit)));
    use->setAccessibleName(use->text());
    use->setEnabled(isCurrent());
    use->setVisible(final_ && offeredSize_ != presentSize_);
}

void DecisionTabs::fillFinder(ResultTab& tab, const std::shared_ptr<const FinderReport>& report) {
    auto& table = static_cast<NumbersTab&>(tab);
    table.showNumbers(finalistsTable(*report));
    offerSize(tab, report->plan->study, SizeUnit::Patients, report->plan->study.scenarios.front().n,
              report->sufficientSize);
    const QList<QPushButton*> buttons = final_ ? table.addRowButtons(Text::tr("Added")) : QList<QPushButton*>();
    for (qsizetype row = 0; row < buttons.size(); ++row) {
        const Design& design = report->finalists[static_cast<size_t>(row)].design;
        const bool isAdded = contains(studyDesigns, design.name);
        buttons[row]->setEnabled(isCurrent() && !isAdded);
        buttons[row]->setText(isAdded ? Text::tr("Added") : Text::tr("Add"));
        // Queued, since adding refills the table.
        connect(
            buttons[row], &QPushButton::clicked, this, [this, design] { emit designChosen(design); },
            Qt::QueuedConnection);
    }
}

std::vector<Chart> DecisionTabs::allCharts() const {
    std::vector<Chart> charts;
    const auto add = [&charts](const auto& report) {
        std::ranges::move(report ? allChartsOf(*report) : std::vector<Chart>(), std::back_inserter(charts));
    };
    // Only the current question is exported, because the other reports may be for an earlier version of the study.
    const auto& [sweep, sizes, finder] = reports_;
    if (question() == SweepQuestion) {
        add(sweep);
    } else if (question() == SizeQuestion) {
        add(sizes);
    } else {
        add(finder);
    }
    return charts;
}

} // namespace evenhand
