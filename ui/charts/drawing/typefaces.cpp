#include "ui/charts/drawing/typefaces.h"

#include <QFontMetricsF>

#include <algorithm>
#include <cmath>

namespace evenhand {

QFont resized(QFont font, double pixels, bool bold) {
    font.setPixelSize(std::max(6, qRound(pixels)));
    font.setBold(bold);
    return font;
}

double widthOf(const QString& text, const QFont& font) {
    return std::ceil(QFontMetricsF(font).horizontalAdvance(text)) + 1;
}

double widestOf(const QStringList& texts, const QFont& font) {
    double widest = 0;
    for (const QString& text : texts) {
        widest = std::max(widest, widthOf(text, font));
    }
    return widest;
}

double widestWordOf(const QString& text, const QFont& font) {
    return widestOf(text.simplified().split(' '), font);
}

QSizeF wrappedSize(const QString& text, const QFont& font, double width) {
    return text.isEmpty() ? QSizeF(0, 0)
                          : QFontMetricsF(font).boundingRect({0, 0, width, 0}, Qt::TextWordWrap, text).size();
}

Typefaces::Typefaces(const QFont& font)
    : normal(font), em(font.pixelSize()), line(QFontMetricsF(font).height()), minor(resized(font, 0.92 * em)),
      bold(resized(font, em, true)) {}

} // namespace evenhand
