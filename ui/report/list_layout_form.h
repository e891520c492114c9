#pragma once

#include "core/study/decisions.h"

#include <QWidget>

class QLineEdit;
class QTableWidget;

namespace evenhand {

/// What vendors ask of a list: its numbering, its columns with their order and headings, and the sites' countries.
/// It is folded away until the user opens it.
class ListLayoutForm : public QWidget {
public:
    ListLayoutForm();

    /// `sites` is empty unless the list is stratified by centre.
    void setLayoutOfList(const ListLayout& layout, const Names& factors, const Names& sites);
    /// REDCap fixes the columns, so only the numbering is left to choose.
    void showColumns(bool shown);
    /// Throws an InputError for a position that is not a number.
    void applyTo(ListLayout& layout) const;

private:
    Names factors_;
    QLineEdit* numberFormat_;
    QTableWidget* columns_;
    QTableWidget* countries_;
    bool showsColumns_ = true;
};

} // namespace evenhand
