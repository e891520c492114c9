#pragma once

#include "ui/charts/drawing/chart_layout.h"

namespace evenhand {

/// Places the board at the top of the area, and returns the height that it takes.
double placeBoard(ChartLayout& layout, const TokenBoard& board, const QFont& font, const QRectF& area);

void paintToken(QPainter& painter, const PlacedToken& placed, const QColor& colour, const Theme& theme);

} // namespace evenhand
