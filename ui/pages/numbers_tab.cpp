#include "ui/pages/numbers_tab.h"

#include "ui/text.h"

#include <QHeaderView>
#include <QTableWidget>

#include <cmath>

namespace evenhand {
namespace {

QTableWidgetItem* itemShowing(const Cell& cell) {
    if (const auto* text = std::get_if<std::string>(&cell)) {
        return new QTableWidgetItem(toQt(*text));
    }
    const double number = std::get<double>(cell);
    auto* item = new QTableWidgetItem(
        std::isfinite(number) ? QString::number(number, 'g', number == std::round(number) ? 12 : 4) : "");
    item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
    return item;
}

} // namespace

NumbersTab::NumbersTab(QMenu* exportMenu) : table_(new QTableWidget) {
    describe(table_, "Numbers");
    table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table_->setTabKeyNavigation(false);
    table_->setAlternatingRowColors(true);
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    table_->horizontalHeader()->setMinimumSectionSize(5 * fontMetrics().height());
    setUp(table_, exportMenu, "Copy the table, to paste into a spreadsheet.");
}

void NumbersTab::showNumbers(Chart chart) {
    chart_ = std::move(chart);
    const std::vector<Cells>& rows = chart_.numbers;
    table_->setRowCount(std::max(static_cast<int>(rows.size()) - 1, 0));
    table_->setColumnCount(rows.empty() ? 0 : static_cast<int>(rows.front().size()));
    for (int row = -1; row < table_->rowCount(); ++row) {
        for (int column = 0; column < table_->columnCount(); ++column) {
            QTableWidgetItem* item = itemShowing(rows.begin()[row + 1][static_cast<size_t>(column)]);
            row < 0 ? table_->setHorizontalHeaderItem(column, item) : table_->setItem(row, column, item);
        }
    }
    table_->resizeColumnsToContents();
    setSentence(chart_.sentence);
}

void NumbersTab::copy() const {
    copyForSpreadsheet(chart_.numbers);
}

void NumbersTab::exportNumbers() {
    exportNumbersOf(chart_);
}

} // namespace evenhand
