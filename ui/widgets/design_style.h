#pragma once

#include <QColor>
#include <QFont>
#include <QPainterPath>

#include <algorithm>

class QPainter;
class QPalette;

namespace evenhand {

struct Theme {
    QColor paper;
    QColor ink;
    QFont font; ///< Sized in pixels, so that a figure scales as a whole.

    bool isGrey = false;

    static Theme forScreen(const QPalette& palette, const QFont& font);
    static Theme forPrint(bool grey = false);

    /// Returns the factor for line widths. It grows with the font size, for example in presentation mode.
    double lineScale() const { return std::max(1.0, font.pixelSize() / 13.0); }
    /// Returns a mix of the background colour (`strength` 0) and the text colour (`strength` 1).
    QColor shade(double strength) const;
};

/// Seven colours that colour-blind readers can tell apart (after Okabe and Ito), and twenty shapes for grey print.
struct DesignStyle {
    DesignStyle(int marker, const Theme& theme);

    QColor colour;
    QColor fill;
    Qt::PenStyle dashes = Qt::SolidLine; ///< Of its lines. They differ only in grey.
    QPainterPath shape;                  ///< About the origin, with a radius near 1.

    void paint(QPainter& painter, QPointF centre, double radius) const;
};

} // namespace evenhand
