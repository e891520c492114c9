#include "ui/report/list_layout_form.h"

#include "core/base/translation.h"
#include "core/tasks/lists/list_columns.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/fold.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QHeaderView>
#include <QLineEdit>
#include <QTableWidget>
#include <QVBoxLayout>

namespace evenhand {
namespace {

QTableWidget* editableTable(const FieldName& name, const QStringList& headings, int lines) {
    auto* table = new QTableWidget(0, static_cast<int>(headings.size()));
    nameWidget(table, name);
    table->setHorizontalHeaderLabels(headings);
    table->verticalHeader()->hide();
    table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 6);
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    table->setEditTriggers(QAbstractItemView::AllEditTriggers);
    table->setMinimumHeight(lines * table->fontMetrics().height());
    return table;
}

/// The first cell names the row, and cannot be edited.
void appendRow(QTableWidget& table, const Names& cells) {
    const int row = table.rowCount();
    table.insertRow(row);
    for (int column = 0; column < table.columnCount(); ++column) {
        table.setItem(row, column, new QTableWidgetItem(toQt(cells[static_cast<size_t>(column)])));
    }
    table.item(row, 0)->setFlags(Qt::ItemIsEnabled);
}

std::string typedIn(const QTableWidget& table, int row, int column) {
    return table.item(row, column)->text().trimmed().toStdString();
}

/// Sets the entry of each row that has text in that column, and removes the others' entries.
void readEntries(const QTableWidget& table, int column, std::map<std::string, std::string>& entries) {
    for (int row = 0; row < table.rowCount(); ++row) {
        const std::string name = table.item(row, 0)->text().toStdString();
        entries[name] = typedIn(table, row, column);
        if (entries[name].empty()) {
            entries.erase(name);
        }
    }
}

} // namespace

ListLayoutForm::ListLayoutForm()
    : numberFormat_(new QLineEdit),
      columns_(editableTable({Text::tr("Columns"), Text::tr("A column with no position is left out."), "list.columns"},
                             {Text::tr("Column"), Text::tr("Position, or empty"), Text::tr("Your heading")}, 11)),
      countries_(
          editableTable({Text::tr("Countries"), {}, "list.countries"}, {Text::tr("Site"), Text::tr("Country")}, 6)) {
    nameWidget(numberFormat_, {Text::tr("Numbering"),
                               Text::tr("Braces hold number, stratum, position, country or a factor, and after a colon "
                                        "the digits."),
                               "list.number_format"});
    numberFormat_->setPlaceholderText(Text::tr("1, 2, 3; or such as R{stratum:2}-{position:3}"));
    auto* folded = new QWidget;
    auto* grid = new FieldGrid(folded);
    grid->addRow(Text::tr("Numbering"), numberFormat_);
    grid->addRow(columns_);
    grid->addRow(countries_);
    auto* fold = new FoldButton(Text::tr("Numbering and columns"), folded);
    fold->setObjectName("list.layout");
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addWidget(fold);
    column->addWidget(folded);
}

void ListLayoutForm::setLayoutOfList(const ListLayout& layout, const Names& factors, const Names& sites) {
    factors_ = factors;
    numberFormat_->setText(toQt(layout.numberFormat));
    const Names chosen = layout.columns.empty() ? usualColumnsOf(factors, layout) : layout.columns;
    columns_->setRowCount(0);
    for (const std::string& name : possibleColumnsOf(factors)) {
        const auto position = std::ranges::find(chosen, name);
        if (name != "country" || !sites.empty() || position != chosen.end()) {
            appendRow(*columns_, {name, position == chosen.end() ? "" : std::to_string(position - chosen.begin() + 1),
                                  layout.headings.contains(name) ? layout.headings.at(name) : ""});
        }
    }
    countries_->setRowCount(0);
    for (const std::string& site : sites) {
        appendRow(*countries_, {site, layout.countries.contains(site) ? layout.countries.at(site) : ""});
    }
    showColumns(showsColumns_);
}

void ListLayoutForm::showColumns(bool shown) {
    showsColumns_ = shown;
    columns_->setVisible(shown);
    countries_->setVisible(shown && countries_->rowCount() > 0);
}

void ListLayoutForm::applyTo(ListLayout& layout) const {
    layout.numberFormat = numberFormat_->text().trimmed().toStdString();
    if (!showsColumns_) {
        return;
    }
    const bool hadCountries = !layout.countries.empty();
    readEntries(*countries_, 1, layout.countries);
    layout.headings.clear();
    readEntries(*columns_, 2, layout.headings);
    std::multimap<double, std::string> byPosition;
    for (int row = 0; row < columns_->rowCount(); ++row) {
        if (const std::string position = typedIn(*columns_, row, 1); !position.empty()) {
            byPosition.emplace(readNumber(toQt(position)), columns_->item(row, 0)->text().toStdString());
        }
    }
    layout.columns.clear();
    for (const auto& [position, name] : byPosition) {
        layout.columns.push_back(name);
    }
    if (!hadCountries && !layout.countries.empty() && !contains(layout.columns, "country")) {
        layout.columns.emplace_back("country");
    }
    if (layout.columns == usualColumnsOf(factors_, layout)) { // They then follow a change of the factors.
        layout.columns.clear();
    }
}

} // namespace evenhand
