#pragma once

#include "ui/charts/drawing/ranges.h"
#include "ui/charts/drawing/typefaces.h"
#include "ui/widgets/design_style.h"

#include <QLineF>

namespace evenhand {

struct PlacedText {
    QRectF box;
    QString text;
    QFont font;
    int flags = Qt::AlignCenter;
    double angle = 0; ///< Clockwise, about the middle of the box's right edge.
    double strength = 1;
    bool masks = false;           ///< Hides the lines behind it.
    std::optional<size_t> series; ///< Gives it its colour.
};

/// What stands for a series beside its name.
enum class SeriesKey { Marker, Bar, Token, Line, DashedLine };

/// The key that looks like the series' own marks.
SeriesKey keyOf(const Chart& chart, size_t series);

struct PlacedMarker {
    QPointF centre;
    size_t series;
    SeriesKey key = SeriesKey::Marker;
};

struct PlacedToken {
    QPointF centre;
    double radius;
    Token token;
};

struct PlacedFill {
    QRectF box;
    double strength;
    bool isHighlight = false;
};

/// Maps between a panel's values and pixels.
struct PanelFrame {
    QRect area;
    PanelRange range;
    bool topDown = false;

    QPointF pixelOf(QPointF value) const;
    QPointF valueAt(QPointF pixel) const;
};

/// The positions of a chart's parts. QCustomPlot does not wrap text or prevent overlaps, so all text except the numbers
/// on the axes is measured and placed here.
struct ChartLayout {
    std::vector<PanelFrame> panels;
    std::vector<PlacedText> texts;
    std::vector<PlacedMarker> markers;              ///< Of the legend.
    std::vector<std::pair<QLineF, size_t>> leaders; ///< Each with its series.
    std::vector<PlacedFill> fills;
    std::vector<PlacedToken> tokens;
    double markerRadius = 0;
    double ringRadius = 0;
    QStringList omitted; ///< The texts that had to be cut or left out.
};

/// Places the names of a panel's rows, or else the label of its vertical axis, in the width at its left.
void placeVerticalAxis(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type, double width);

/// Places a panel's captions, the labels of its references and points, and the texts of its tiles and bars.
void placeTextsInPanel(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type);

/// The width that the series' names need beside the ends of their lines. It is 0 if the chart needs a legend instead.
double widthOfLineNames(const Chart& chart, const QFont& font, double available);
void placeLineNames(ChartLayout& layout, const Chart& chart, const QFont& font);

/// Places a panel's own tokens, as large as their room allows.
void placeTokens(ChartLayout& layout, const Panel& panel, const PanelFrame& frame, double em);

/// Places a panel's board, table and explanation in the area.
void placeAccount(ChartLayout& layout, const Panel& panel, const Typefaces& type, QRectF area);

/// Shrinks the type until the table fits the area.
void placeTable(ChartLayout& layout, const TextTable& table, const QFont& font, const QRectF& area);

/// The height at which a table of that width needs no smaller type than its width does.
double heightOfTable(const TextTable& table, const QFont& font, double width);

ChartLayout layOut(const Chart& chart, const Ranges& ranges, const Theme& theme, QSize size);

/// The height at which a chart of that width has room for its rows and its texts.
double naturalHeightOf(const Chart& chart, const Theme& theme, int width);

} // namespace evenhand
