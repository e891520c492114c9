#include "ui/widgets/text.h"
#include "core/base/translation.h"

#include <QApplication>
#include <QLabel>
#include <QRegularExpression>

namespace evenhand {
QString perUnitOfTime(const std::string& unit) {
    return unit.ends_with('s') ? Text::tr("per %1").arg(toQt(unit).chopped(1)) : Text::tr("per unit of time");
}

Names readNames(const QString& text) {
    QChar separator = text.contains(',') ? ',' : '/';
    if (text.contains(';')) {
        separator = ';';
    }
    Names names;
    for (const QString& name : text.trimmed().isEmpty() ? QStringList() : text.split(separator)) {
        names.push_back(name.trimmed().toStdString());
    }
    return names;
}

QString namesText(const Names& names) {
    const QStringList list = toQt(names);
    return list.join(list.filter(",").isEmpty() ? ", " : "; ");
}

QStringList toQt(const Names& names) {
    QStringList list;
    for (const std::string& name : names) {
        list.append(toQt(name));
    }
    return list;
}

QLabel* plainLabel(const QString& text, QWidget* parent) {
    auto* label = new QLabel(parent);
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    return label;
}

QString plainToolTip(const QString& text) {
    return text.isEmpty() ? text : "<p style='white-space:pre-wrap'>" + text.toHtmlEscaped() + "</p>";
}

QString plainButtonText(QString text) {
    return text.replace('&', "&&");
}

QString sentenceCase(const QString& text) {
    return text.left(1).toUpper() + text.mid(1);
}

QString withoutControlCharacters(QString text) {
    static const QRegularExpression forbidden(R"([\x00-\x08\x0B\x0C\x0E-\x1F\x{FFFE}\x{FFFF}])");
    return text.replace(forbidden, " ");
}

QFont printFont() {
    QFont font = QApplication::font();
    // Hinting would space the letters for a low-resolution screen.
    font.setHintingPreference(QFont::PreferNoHinting);
    // Shaping picks other glyphs for minus signs, colons and brackets beside digits. In a PDF those stand for no
    // character, so -0.5 would be copied as 0.5.
    font.setStyleStrategy(QFont::PreferNoShaping);
    return font;
}

QFont scaledFont(QFont font, double factor) {
    if (font.pixelSize() > 0) {
        font.setPixelSize(qRound(font.pixelSize() * factor));
    } else {
        font.setPointSizeF(font.pointSizeF() * factor);
    }
    return font;
}

QLabel* quietLabel(const QString& text) {
    QLabel* label = plainLabel(text);
    label->setForegroundRole(QPalette::PlaceholderText);
    return label;
}

QLabel* hintLabel(const QString& text) {
    QLabel* label = quietLabel(text);
    label->setWordWrap(true);
    label->setFont(scaledFont(label->font(), smallType));
    return label;
}

void describe(QWidget* widget, const QString& name, const QString& help) {
    widget->setAccessibleName(name);
    widget->setAccessibleDescription(help);
    widget->setToolTip(plainToolTip(help));
}

QString inWords(const QStringList& items) {
    return items.size() < 2 ? items.value(0)
                            : Text::tr("%1 and %2").arg(items.first(items.size() - 1).join(", "), items.back());
}

InputError inputError(const QString& message) {
    return {"", message.toStdString()};
}

} // namespace evenhand
