#pragma once

#include "ui/charts/drawing/chart.h"

#include <QTableWidget>

namespace evenhand {

/// A table that can be read and scrolled, but not edited.
class TextTableView : public QTableWidget {
public:
    TextTableView();

    void showTable(const TextTable& table);
};

} // namespace evenhand
