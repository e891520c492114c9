#pragma once

#include "ui/charts/drawing/ranges.h"

class QWidget;

namespace evenhand {

/// Asks which charts, in what style and for a folder. It writes each with its numbers and its caption.
void openExportAllDialog(QWidget* parent, const std::vector<Chart>& all);

/// Asks for the style and text of a figure, with a preview, and then for a file. The dialog keeps a copy of the chart.
void openFigureDialog(QWidget* parent, const Chart& chart, const Ranges& ranges);

} // namespace evenhand
