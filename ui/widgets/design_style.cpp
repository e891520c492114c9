#include "ui/widgets/design_style.h"

#include <QFontInfo>
#include <QPainter>
#include <QPalette>
#include <QPen>
#include <QPolygonF>
#include <QRgb>
#include <QTransform>

#include "ui/widgets/colours.h"
#include "ui/widgets/text.h"
#include <array>
#include <cmath>
#include <numbers>

namespace evenhand {
namespace {

constexpr int shapeCount = 10;
constexpr int printFontPixels = 12; // 9 points

/// A polygon whose corners lie at these radii in turn, starting `turn` degrees clockwise from the top.
QPainterPath radialShape(int corners, std::initializer_list<double> radii, double turn = 0) {
    QPolygonF polygon;
    for (int corner = 0; corner < corners; ++corner) {
        const double angle = (turn / 180 + 2.0 * corner / corners) * std::numbers::pi;
        const double radius = std::data(radii)[corner % std::ssize(radii)];
        polygon << QPointF(radius * std::sin(angle), -radius * std::cos(angle));
    }
    QPainterPath path;
    path.addPolygon(polygon);
    path.closeSubpath();
    return path;
}

QPainterPath shapeOf(int index) {
    static const std::array<QPainterPath, shapeCount> shapes{
        radialShape(24, {1}),
        radialShape(4, {1.25}, 45),
        radialShape(3, {1.3}),
        radialShape(4, {1.25}),
        radialShape(3, {1.3}, 180),
        radialShape(10, {1.4, 0.6}),
        radialShape(12, {1.25, 0.5, 1.25}, 15),
        radialShape(3, {1.3}, 90),
        radialShape(12, {1.25, 0.5, 1.25}, 60),
        radialShape(3, {1.3}, 270),
    };
    return shapes[static_cast<size_t>(index % shapeCount)];
}

} // namespace

Theme Theme::forScreen(const QPalette& palette, const QFont& font) {
    Theme theme{palette.color(QPalette::Base), palette.color(QPalette::Text), font};
    theme.font.setPixelSize(QFontInfo(font).pixelSize());
    return theme;
}

Theme Theme::forPrint(bool grey) {
    Theme theme{Qt::white, Qt::black, printFont(), grey};
    theme.font.setPixelSize(printFontPixels);
    return theme;
}

QColor Theme::shade(double strength) const {
    return mixOf(paper, ink, strength);
}

DesignStyle::DesignStyle(int marker, const Theme& theme) : shape(shapeOf(std::abs(marker))) {
    static constexpr std::array<QRgb, 7> onLight{0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x404040};
    static constexpr std::array<QRgb, 7> onDark{0x3D9BE0, 0xF07A28, 0x19BE90, 0xDB93BA, 0xF0E442, 0xA5DBFA, 0xD0D0D0};
    const bool dark = theme.paper.lightness() < theme.ink.lightness();
    colour = (dark ? onDark : onLight)[static_cast<size_t>(std::abs(marker)) % onLight.size()];
    if (theme.isGrey) {
        colour = theme.shade(std::array{1.0, 0.45, 0.7}[static_cast<size_t>(std::abs(marker)) % 3]);
        dashes = std::array{Qt::SolidLine, Qt::DashLine, Qt::DotLine, Qt::DashDotLine,
                            Qt::DashDotDotLine}[static_cast<size_t>(std::abs(marker)) % 5];
    }
    fill = std::abs(marker) / shapeCount % 2 == 0 ? colour : theme.paper;
}

void DesignStyle::paint(QPainter& painter, QPointF centre, double radius) const {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour, 1.2));
    painter.setBrush(fill);
    painter.drawPath(QTransform::fromTranslate(centre.x(), centre.y()).scale(radius, radius).map(shape));
    painter.restore();
}

} // namespace evenhand
