#pragma once

#include "ui/charts/ranges.h"

class QWidget;

namespace evenhand {

/// Asks for a size and a resolution, with a preview, and then for the file. The chart is taken as it is now.
void openFigureDialog(QWidget* parent, const Chart& chart, const Ranges& ranges);

} // namespace evenhand
