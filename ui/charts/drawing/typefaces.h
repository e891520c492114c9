#pragma once

#include <QFont>
#include <QSizeF>
#include <QStringList>

namespace evenhand {

/// The strength of the less important text.
inline constexpr double quietInk = 0.72;

QFont resized(QFont font, double pixels, bool bold = false);

double widthOf(const QString& text, const QFont& font);
double widestOf(const QStringList& texts, const QFont& font);
double widestWordOf(const QString& text, const QFont& font);

/// The size of the text if it is broken between words. It is wider than `width` if one word is.
QSizeF wrappedSize(const QString& text, const QFont& font, double width);

/// The fonts of one chart, and the two lengths in which it is laid out.
struct Typefaces {
    explicit Typefaces(const QFont& font);

    QFont normal;
    double em;
    double line;
    QFont minor;
    QFont bold;
};

} // namespace evenhand
