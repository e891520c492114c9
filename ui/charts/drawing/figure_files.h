#pragma once

#include "ui/charts/drawing/chart_layout.h"
#include "ui/charts/drawing/ranges.h"

#include <QSize>

class QCPPainter;
class QImage;

namespace evenhand {

inline constexpr double mmPerInch = 25.4;
inline constexpr double narrowestFigureMm = 50;
inline constexpr double widestFigureMm = 500;
inline constexpr double tallestFigureMm = 1000;

struct FigureStyle {
    double widthMm = 240;
    double heightMm = 140;
    int dpi = 300;
    double points = 9; ///< The size of the type, at any resolution.
    bool isGrey = false;
    bool hasCaption = true;   ///< Whether the title and the notes are in the picture.
    bool keepsHeight = false; ///< As a slide does.

    QSize pixels() const;
    /// Returns this style with the height that the chart needs at its width. If it keeps its height, it gets smaller
    /// type instead.
    FigureStyle fittedTo(const Chart& chart) const;
};

/// The usual style for a figure of that width.
FigureStyle styleForWidth(double widthMm);

FigureStyle slideStyle();

ChartLayout layOutFigure(const Chart& chart, const Ranges& ranges, const FigureStyle& style);

/// The size in which `layOutFigure` measures.
QSize layoutSizeOf(const FigureStyle& style);

/// The chart without what would help to predict an assignment. The designs keep the user's names.
Chart withoutSettings(Chart chart);

/// png, pdf and svg.
const Names& figureFormats();
/// False if Qt's SVG library was missing when the program was built.
bool canWriteSvg();
/// Throws an InputError if this build cannot write the format.
void requireFigureFormat(const std::string& format);

// The functions that draw need a QApplication and must be called on its thread.

/// Paints the figure at the painter's origin. `unitsPerInch` is the resolution of the painter's device.
void paintFigure(QCPPainter& painter, const Chart& chart, const Ranges& ranges, const FigureStyle& style,
                 double unitsPerInch);
QImage renderFigure(const Chart& chart, const Ranges& ranges, const FigureStyle& style);
/// Throws an InputError for a format that is not among `figureFormats`.
std::string figureBytes(const Chart& chart, const Ranges& ranges, const FigureStyle& style, const std::string& format);

/// Returns the figure's caption: its title, sentence and notes.
QString captionOf(const Chart& chart);

/// Turns a title into a file name with no suffix, using only lower-case letters, digits and hyphens.
QString fileStem(const QString& title);

} // namespace evenhand
