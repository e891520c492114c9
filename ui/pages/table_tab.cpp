#include "ui/pages/table_tab.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/selection.h"
#include "ui/pages/results_model.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <QHeaderView>
#include <QLineEdit>
#include <QShortcut>
#include <QTableView>

namespace evenhand {

TableTab::TableTab(QMenu* exportMenu) : model_(new ResultsModel(this)), table_(new QTableView) {
    describe(table_, Text::tr("Results"));
    table_->setModel(model_);
    table_->setSelectionBehavior(QAbstractItemView::SelectRows);
    table_->setAlternatingRowColors(true);
    table_->setWordWrap(false);
    table_->setTabKeyNavigation(false);
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 7);
    QHeaderView* header = table_->horizontalHeader();
    header->setSortIndicator(-1, Qt::AscendingOrder);
    header->setSortIndicatorClearable(true);
    header->setHighlightSections(false);
    header->setStretchLastSection(true);
    header->setDefaultSectionSize(3 * fontMetrics().height());
    table_->setSortingEnabled(true);
    new QShortcut(
        QKeySequence::Copy, table_, this, [this] { copy(); }, Qt::WidgetShortcut);

    setUp(table_, exportMenu, Text::tr("Copy the selected rows, or all, to paste into a spreadsheet."));
    setSentence(
        Text::tr("Every result with its Monte Carlo standard error, rounded to the digits that it supports. Click a "
                 "heading to sort. Copy and Export keep all digits."));
    auto* filter = new QLineEdit;
    filter->setPlaceholderText(Text::tr("words such as: power 200"));
    filter->setClearButtonEnabled(true);
    filter->setMinimumWidth(18 * fontMetrics().height());
    addControl(Text::tr("Filter"), filter);
    connect(filter, &QLineEdit::textChanged, model_, &ResultsModel::setFilter);
}

void TableTab::showResults(const SharedResults& results, bool final) {
    model_->setResults(results, final);
    if (std::exchange(fittedFor_, results->plan) != results->plan) {
        fitColumns(*results->plan);
    }
}

void TableTab::fitColumns(const Plan& plan) {
    const auto fit = [this](int column, QStringList texts) {
        texts.append(model_->headerData(column, Qt::Horizontal, Qt::DisplayRole).toString() + "  ");
        int width = 0;
        for (const QString& text : texts) {
            width = std::max(width, fontMetrics().horizontalAdvance(text));
        }
        table_->setColumnWidth(column, std::min(width + fontMetrics().height(), 17 * fontMetrics().height()));
    };
    QStringList labels;
    QStringList subjects;
    for (const MeasureRef& measure : plan.measures) {
        subjects.append(measureSubject(plan, measure));
        labels.append(toQt(measure.measure->label) + (measure.measure->percent ? " (%)" : ""));
    }
    fit(ResultsModel::ScenarioColumn, toQt(namesOf(plan.study.scenarios)));
    fit(ResultsModel::DesignColumn, toQt(namesOf(plan.study.designs)));
    fit(ResultsModel::MeasureColumn, labels);
    fit(ResultsModel::SubjectColumn, subjects);
    fit(ResultsModel::ValueColumn, {Text::tr("00.0 inflated")});
    fit(ResultsModel::PublishedColumn, {});
    fit(ResultsModel::ErrorColumn, {});
    fit(ResultsModel::TrialsColumn, {QString::number(10 * plan.study.trials)});

    // The columns of text give way, so that those of numbers stay in sight. A tooltip has the whole text.
    int ofText = 0;
    int ofNumbers = model_->columnCount() > ResultsModel::NoteColumn ? 6 * fontMetrics().height() : 0;
    for (int column = 0; column < std::min<int>(model_->columnCount(), ResultsModel::NoteColumn); ++column) {
        (column < ResultsModel::ValueColumn ? ofText : ofNumbers) += table_->columnWidth(column);
    }
    const int room = width() - ofNumbers - 3 * fontMetrics().height();
    for (int column = 0; column < ResultsModel::ValueColumn && ofText > room; ++column) {
        table_->setColumnWidth(column, table_->columnWidth(column) * std::max(room, ofText / 2) / ofText);
    }
}

void TableTab::resizeEvent(QResizeEvent* /*event*/) {
    if (fittedFor_) {
        fitColumns(*fittedFor_);
    }
}

void TableTab::copy() const {
    std::vector<Cells> records(1);
    for (int column = 0; column < model_->columnCount(); ++column) {
        records.front().emplace_back(
            model_->headerData(column, Qt::Horizontal, Qt::DisplayRole).toString().toStdString());
    }
    const QItemSelectionModel& selection = *table_->selectionModel();
    for (int row = 0; row < model_->rowCount(); ++row) {
        if (selection.hasSelection() && !selection.isRowSelected(row)) {
            continue;
        }
        Cells& record = records.emplace_back();
        for (int column = 0; column < model_->columnCount(); ++column) {
            const QVariant value = model_->index(row, column).data(ResultsModel::rawRole);
            record.push_back(value.typeId() == QMetaType::Double ? Cell(value.toDouble())
                                                                 : Cell(value.toString().toStdString()));
        }
    }
    copyForSpreadsheet(records);
}

void TableTab::exportNumbers() {
    chooseFileToSave(window(), Text::tr("Export Numbers"), Text::tr("CSV tables (*.csv)"), "results.csv",
                     [text = model_->csv()](const QString& path) { writeFile(path.toStdString(), text); });
}

} // namespace evenhand
