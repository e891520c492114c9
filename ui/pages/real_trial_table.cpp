#include "ui/pages/real_trial_table.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QHeaderView>
#include <QTableWidget>
#include <QVBoxLayout>

namespace evenhand {

RealTrialTable::RealTrialTable(QMenu* exportMenu)
    : table_(new QTableWidget), warnings_(new ProblemLabel({})), notes_(plainLabel()) {
    describe(table_, Text::tr("Results"));
    table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table_->setTabKeyNavigation(false);
    table_->setAlternatingRowColors(true);
    table_->verticalHeader()->hide();
    table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    table_->horizontalHeader()->setStretchLastSection(true);
    warnings_->setObjectName("warnings");
    notes_->setObjectName("notes");
    notes_->setWordWrap(true);
    auto* view = new QWidget;
    auto* column = new QVBoxLayout(view);
    column->setContentsMargins({});
    column->addWidget(warnings_);
    column->addWidget(table_, 1);
    column->addWidget(notes_);
    setUp(view, exportMenu, Text::tr("Copy the results, to paste into a spreadsheet."));
}

void RealTrialTable::showReport(std::shared_ptr<const RealTrialReport> report) {
    report_ = std::move(report);
    const QString effectName = toQt(outcomeKindOf(report_->study).effectName);
    const bool scalesDiffer = std::ranges::any_of(
        report_->comparisons, [](const RealComparison& one) { return !one.setup.scale.isThatOfEffect; });
    QStringList notes;
    const QStringList titles{Text::tr("Analysis"), Text::tr("Statistic"),
                             (scalesDiffer ? Text::tr("Estimate") : sentenceCase(effectName)) +
                                 Text::tr("\n(confidence interval)"),
                             Text::tr("Asymptotic p"), Text::tr("Re-randomization p\n(95% Monte Carlo interval)")};
    table_->setColumnCount(static_cast<int>(titles.size()));
    table_->setHorizontalHeaderLabels(titles);
    table_->setRowCount(static_cast<int>(report_->comparisons.size()));
    for (int row = 0; row < table_->rowCount(); ++row) {
        const RealComparison& comparison = report_->comparisons[static_cast<size_t>(row)];
        const QString scale =
            scalesDiffer && comparison.setup.estimates() ? toQt(comparison.setup.scale.name) + " " : "";
        if (const QString hypothesis = hypothesisText(comparison); !hypothesis.isEmpty()) {
            notes.append(QString("%1: %2.").arg(toQt(comparison.analysis), hypothesis));
        }
        const QStringList cells{report_->study.realTrial.design.empty() ? comparisonName(comparison)
                                                                        : comparisonName(comparison, false),
                                statisticText(comparison), scale + estimateText(comparison),
                                pValueText(comparison.asymptoticP), rerandomizedText(comparison)};
        for (int column = 0; column < cells.size(); ++column) {
            table_->setItem(row, column, new QTableWidgetItem(cells[column]));
        }
    }
    warnings_->setMessages(toQt(report_->warnings));
    notes.removeDuplicates();
    notes.append(allocationText(*report_));
    notes.append(selectionBiasText(*report_));
    notes_->setText(notes.join('\n'));
    const RealTrial& trial = report_->study.realTrial;
    const QString units =
        report_->study.clusters
            ? Text::tr("%1 clusters with %2 patients").arg(report_->arms.size()).arg(report_->patients)
            : Text::tr("%1 patients").arg(report_->patients);
    setSentence(
        trial.design.empty()
            ? Text::tr("%1. Say how the trial was randomized, and every analysis is also made by re-randomization.")
                  .arg(units)
            : Text::tr("%1, re-randomized under %2. The asymptotic test supposes that they are a random "
                       "sample; re-randomization supposes only the design.")
                  .arg(units, toQt(trial.design)));
}

void RealTrialTable::copy() const {
    if (!report_) {
        return;
    }
    std::vector<Cells> records{resultHeader()};
    std::ranges::transform(report_->rows(), std::back_inserter(records), resultCells);
    copyForSpreadsheet(records);
}

void RealTrialTable::exportNumbers() {
    chooseFileToSave(
        window(), Text::tr("Export Numbers"), Text::tr("CSV tables (*.csv)"), "results.csv",
        [text = resultsCsv(report_->rows())](const QString& path) { writeFile(path.toStdString(), text); });
}

} // namespace evenhand
