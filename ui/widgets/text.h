#pragma once

#include "core/base/names.h"
#include "core/base/problem.h"

#include <QFont>
#include <QLabel>
#include <QString>
#include <QStringList>

class QLabel;
class QWidget;

namespace evenhand {

inline QString toQt(const std::string& text) {
    return QString::fromStdString(text);
}

QStringList toQt(const Names& names);
/// "per year", for a study whose unit is "years".
QString perUnitOfTime(const std::string& unit);
/// Names with semicolons between them, or else commas, or else slashes. Blank text has none.
Names readNames(const QString& text);
/// Text from which `readNames` gets them back.
QString namesText(const Names& names);

// Qt may treat text in labels and tooltips as rich text, and reads & in buttons and menus as a shortcut. These
// functions show the user's text exactly as typed.
QLabel* plainLabel(const QString& text = {}, QWidget* parent = nullptr);
QString plainToolTip(const QString& text);
QString plainButtonText(QString text);

/// Replaces each character that XML forbids, such as a vertical tab, by a space.
QString withoutControlCharacters(QString text);

/// "a, b and c"
QString inWords(const QStringList& items);

/// With a capital first letter.
QString sentenceCase(const QString& text);

inline constexpr double smallType = 0.92;
QFont scaledFont(QFont font, double factor);
/// The font of exported figures and documents.
QFont printFont();

/// A label in the quieter colour, for the words that stand beside a field.
QLabel* quietLabel(const QString& text = {});

/// A wrapped label in smaller, quieter type.
QLabel* hintLabel(const QString& text = {});

template <typename Widget>
Widget* emboldened(Widget* widget) {
    auto font = widget->font();
    font.setBold(true);
    widget->setFont(font);
    return widget;
}

/// Sets what a screen reader says and what hovering shows.
void describe(QWidget* widget, const QString& name, const QString& help = {});

/// Returns an error about the user's input that does not refer to any key of the study.
InputError inputError(const QString& message);

} // namespace evenhand
