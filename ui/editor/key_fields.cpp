#include "ui/editor/key_fields.h"

#include "core/base/translation.h"
#include "core/study_file/key_access.h"
#include "ui/editor/form.h"
#include "ui/editor/text_field.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QCheckBox>
#include <QComboBox>
#include <algorithm>

namespace evenhand {
namespace {

QString textOfKeyValue(const Key& key, const KeyValue& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return key.isShare && *number < 1 ? percentText(*number) : numberText(*number);
    }
    if (const auto* numbers = std::get_if<Numbers>(&value)) {
        return numbersText(*numbers);
    }
    if (const auto* seed = std::get_if<std::uint64_t>(&value)) {
        return QString::number(*seed);
    }
    if (const auto* names = std::get_if<Names>(&value)) {
        return namesText(*names);
    }
    const auto* text = std::get_if<std::string>(&value);
    return text ? toQt(*text) : QString();
}

/// Throws an InputError if the text does not suit the key's type.
KeyValue readKeyValue(const Key& key, const QString& text) {
    if (key.isOptional && text.trimmed().isEmpty()) {
        return {};
    }
    switch (key.type) {
    case KeyType::Number:
        return key.isShare ? readShare(text) : readNumber(text);
    case KeyType::WholeNumber:
        return static_cast<double>(readWholeNumber(text));
    case KeyType::Seed:
        return readSeed(text);
    case KeyType::NumberList:
        return key.isShare ? readWeights(text) : readNumbers(text);
    case KeyType::LabelList:
        return readNames(text);
    case KeyType::Text:
        return text.toStdString();
    default:
        throw std::logic_error("The key " + key.name + " needs a field of its own.");
    }
}

/// Two kinds of outcome may give one name to keys that differ, as with a control rate that is or is not a share.
Key declarationIn(const Study& study, const std::string& place) {
    const std::vector<PlacedKey> found = keysWithin(study, place);
    return found.empty() ? declarationAt(place) : found.front().key;
}

/// A key with labelled choices holds one of its words or, if it has none, a number that counts from 1.
KeyValue valueOfChoice(const Key& key, int position) {
    return key.words.empty() ? KeyValue(position + 1.0) : KeyValue(key.words[static_cast<size_t>(position)]);
}

int positionOfChoice(const Key& key, const std::optional<KeyValue>& value) {
    for (int position = 0; position < key.choiceLabels.size(); ++position) {
        if (value == valueOfChoice(key, position)) {
            return position;
        }
    }
    return -1;
}

} // namespace

FieldName fieldNameOf(const std::string& place) {
    const Key& key = declarationAt(place);
    return {key.label, key.help, place};
}

QStringList choiceLabelsOf(const std::string& place) {
    return declarationAt(place).choiceLabels;
}

QWidget* Form::keyField(const std::string& place) {
    const Key& key = declarationAt(place);
    if (key.type == KeyType::Flag) {
        return checkField(
            fieldNameOf(place), [place](const Study& study) { return valueAt(study, place) == KeyValue(true); },
            [place](Study& study, bool isSet) { setValueAt(study, place, isSet); });
    }
    if (!key.choiceLabels.isEmpty()) {
        QComboBox* box = choiceField(
            fieldNameOf(place), key.choiceLabels,
            [&key, place](const Study& study) { return positionOfChoice(key, valueAt(study, place)); },
            [&key, place](Study& study, int chosen) { setValueAt(study, place, valueOfChoice(key, chosen)); });
        box->setPlaceholderText(key.placeholder);
        return box;
    }
    TextField* field = textField(
        fieldNameOf(place),
        [place](const Study& study) {
            const std::vector<PlacedKey> found = keysWithin(study, place);
            const bool applies = !found.empty() && found.front().key.applies;
            return applies ? textOfKeyValue(found.front().key, found.front().value) : QString();
        },
        [place](Study& study, const QString& text) {
            setValueAt(study, place, readKeyValue(declarationIn(study, place), text));
        });
    if (liesWithin(place, "outcome")) {
        onRefresh([field, place](const Study& study) {
            describe(field, field->accessibleName(), declarationIn(study, place).help);
        });
    }
    field->setPlaceholderText(key.placeholder);
    return field;
}

void Form::addKeyRow(FieldGrid* layout, const std::string& place, const Read<bool>& isWanted) {
    const Key& key = declarationAt(place);
    QWidget* field = keyField(place);
    layout->addRow(key.type == KeyType::Flag ? QString() : key.label, field); // A check box carries its own label.
    layout->addRow(new ProblemLabel({place}));
    showRowIf(layout, field, [place, isWanted](const Study& study) {
        return valueAt(study, place).has_value() && (!isWanted || isWanted(study));
    });
}

void Form::addOtherKeyRows(FieldGrid* layout, const std::string& object, const Names& shownElsewhere) {
    const std::string anyObject = withAnyPosition(object);
    for (const PlacedKey& declared : everyKey()) {
        if (!liesWithin(declared.place, anyObject) || declared.key.label.isEmpty()) {
            continue;
        }
        const std::string place = object + declared.place.substr(anyObject.size());
        if (!contains(shownElsewhere, place) && !findChild<QWidget*>(toQt(place))) {
            addKeyRow(layout, place);
        }
    }
}

} // namespace evenhand
