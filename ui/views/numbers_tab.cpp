#include "ui/views/numbers_tab.h"

#include "core/base/translation.h"
#include "ui/views/text_table_view.h"
#include "ui/widgets/text.h"

#include <QMenu>
#include <QPushButton>
#include <QTableWidgetItem>
#include <QVBoxLayout>

namespace evenhand {

NumbersTab::NumbersTab(QMenu* exportMenu) : table_(new TextTableView), notes_(hintLabel()) {
    auto* view = new QWidget;
    auto* column = new QVBoxLayout(view);
    column->setContentsMargins({});
    column->addWidget(table_, 1);
    column->addWidget(notes_);
    setUp(view, exportMenu, Text::tr("Copy the table, to paste into a spreadsheet."));
}

void NumbersTab::showNumbers(Chart chart) {
    chart_ = std::move(chart);
    table_->showTable(chart_.table);
    setSentence(chart_.sentence, chart_.headline);
    notes_->setText(chart_.notes.join(' ').trimmed());
}

void NumbersTab::copy() const {
    copyForSpreadsheet(chart_.numbers);
}

void NumbersTab::exportNumbers() {
    exportNumbersOf(chart_);
}

QList<QPushButton*> NumbersTab::addRowButtons(const QString& label) {
    QList<QPushButton*> buttons;
    table_->insertColumn(0);
    table_->setHorizontalHeaderItem(0, new QTableWidgetItem);
    table_->setColumnWidth(0, fontMetrics().horizontalAdvance(label) + 2 * fontMetrics().height());
    for (int row = 0; row < table_->rowCount(); ++row) {
        auto* button = new QPushButton(label);
        button->setObjectName(QString("row[%1]").arg(row));
        button->setAccessibleDescription(table_->item(row, 1)->text());
        buttons.append(button);
        table_->setCellWidget(row, 0, button);
    }
    return buttons;
}

} // namespace evenhand
