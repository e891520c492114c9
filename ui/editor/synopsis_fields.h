#pragma once

#include "core/base/problem.h"
#include "ui/widgets/fields.h"
#include <QComboBox>
#include <QLineEdit>

namespace evenhand {

// The fields of the New Trial dialog. They hold text until the dialog reads them.

QLineEdit* synopsisField(const FieldName& name, const QString& text, const QString& placeholder = {});
QComboBox* synopsisChoice(const FieldName& name, const QStringList& items);

inline bool isBlank(const QLineEdit* field) {
    return field->text().trimmed().isEmpty();
}

/// Returns `parse` of the field's text. An InputError then names the field, and has its object name as the place.
template <typename Parse>
auto readField(const QLineEdit* field, Parse parse) {
    try {
        return parse(field->text().trimmed());
    } catch (const InputError& error) {
        throw InputError(field->objectName().toStdString(),
                         field->accessibleName().toStdString() + ": " + error.problems().front().message);
    }
}

/// The same, or nothing if the field is blank.
template <typename Parse>
auto readFieldIfTyped(const QLineEdit* field, Parse parse) {
    return isBlank(field) ? std::nullopt : std::optional(readField(field, parse));
}

/// Reads 35%, 0.35 and 35 as the same share.
double readPercentage(const QString& text);

} // namespace evenhand
