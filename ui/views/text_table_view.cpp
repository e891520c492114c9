#include "ui/views/text_table_view.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"

#include <QHeaderView>

#include <algorithm>

namespace evenhand {
namespace {

Qt::Alignment alignmentOf(const TextTable& table, int column) {
    if (table.holdsNumbers(column)) {
        return Qt::AlignRight;
    }
    // Text at the left of its cell would touch the numbers before it.
    return column > 0 && table.holdsNumbers(column - 1) ? Qt::AlignHCenter : Qt::AlignLeft;
}

} // namespace

TextTableView::TextTableView() {
    describe(this, Text::tr("Numbers"));
    setEditTriggers(QAbstractItemView::NoEditTriggers);
    setTabKeyNavigation(false);
    setAlternatingRowColors(true);
    setShowGrid(false);
    verticalHeader()->hide();
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    horizontalHeader()->setMinimumSectionSize(3 * fontMetrics().height());
}

void TextTableView::showTable(const TextTable& table) {
    const QList<QStringList>& rows = table.rows;
    setColumnCount(0);
    setRowCount(std::max(static_cast<int>(rows.size()) - 1, 0));
    setColumnCount(rows.empty() ? 0 : static_cast<int>(rows.front().size()));
    for (int row = -1; row < rowCount(); ++row) {
        for (int column = 0; column < columnCount(); ++column) {
            auto* item = new QTableWidgetItem(row < 0 ? wrappedHeading(rows[0][column]) : rows[row + 1].value(column));
            item->setTextAlignment(Qt::AlignVCenter | alignmentOf(table, column));
            item->setData(Qt::BackgroundRole,
                          table.highlighted.contains(row + 1) ? QVariant(QColor(0xE6, 0x9F, 0, 80)) : QVariant());
            row < 0 ? setHorizontalHeaderItem(column, item) : setItem(row, column, item);
        }
    }
    resizeColumnsToContents();
    for (int column = 0; column < columnCount(); ++column) {
        setColumnWidth(column, std::min(columnWidth(column) + fontMetrics().height() / 3, 13 * fontMetrics().height()));
    }
    resizeRowsToContents();
}

} // namespace evenhand
