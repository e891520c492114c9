#pragma once

#include "core/study/study.h"

#include <QStringList>
#include <functional>

namespace evenhand {

/// How a key's value is written in the study file.
enum class KeyType {
    OfMember, ///< The usual type for the member that holds the value.
    Flag,
    Number,
    WholeNumber,
    Seed,
    Text,
    Label, ///< Text, which the file may also write as a number or a truth value.
    Path,  ///< Absolute in a `Study`, and relative to the study file in the file.
    Choice,
    NumberList,
    NumberOrList,
    RatioParts, ///< Whole numbers. The file may also write parts such as 1.5.
    RatioList,
    TextList,
    LabelList,
    LabelOrList,
    ChoiceList,
    TextLists,
    MergedLevels,
    Codes,
    CodesByFactor,
    LabelsByName,
};

using Codes = std::map<std::string, std::string>;
using CodesByFactor = std::map<std::string, Codes>;
using LabelsByName = std::map<std::string, Names>;

/// The value of any key. Whole numbers are doubles, and choices are their words. An absent value is the monostate.
using KeyValue =
    std::variant<std::monostate, bool, double, std::uint64_t, std::string, Numbers, Names, std::vector<Numbers>,
                 std::vector<Names>, std::vector<MergedLevel>, Codes, CodesByFactor, LabelsByName>;

enum class Presence {
    WrittenIfChanged, ///< Left out of a saved file while it has its default.
    AlwaysWritten,
    Required,
};

/// What must be calculated again when a key changes. Each value includes those before it.
enum class Affects {
    Nothing, ///< No number of any simulated trial.
    Trials,
    Patients, ///< The patients and their outcomes, so a data file is read and fitted again.
};

/// Returns a sentence on what is wrong with a number, or nothing if it is allowed.
using Rule = std::function<std::optional<std::string>(double)>;

/// `subject` starts the message, as in "The median must be from 1 to 9".
Rule within(double lowest, double highest, std::string subject);
Rule satisfying(std::function<bool(double)> isAllowed, std::string message);

/// How a sweep can vary a key.
struct SweepOffer {
    std::string setting; ///< Its name in a sweep. Empty if the key cannot be swept in this study.
    Numbers usualValues;
    QString label; ///< Empty if it is the key's own.
};

/// The multiples of a value, rounded to so many significant digits.
Numbers multiplesOf(double value, Numbers multiples, int digits = 3);

/// The one declaration of a study key. Its type and its default are those of the member that holds its value.
struct Key {
    std::string name;
    KeyType type = KeyType::OfMember;
    Presence presence = Presence::WrittenIfChanged;
    /// The default causes a full recalculation. So a key that does not set this can never leave outdated results.
    Affects affects = Affects::Patients;
    /// If false, the key is accepted in a file but has no effect in this study. It is not checked, shown or swept.
    bool applies = true;
    Rule rule;   ///< For a number, or for each number of a list.
    Names words; ///< Of a choice. For an enumeration they are in its order.
    QStringList choiceLabels;
    QString label;
    QString help;
    QString placeholder; ///< What an empty field means.
    SweepOffer sweep;
    std::function<void()> afterEdit; ///< Changes the keys that must follow when the editor sets this one.
    std::string shorthand;           ///< For a list of objects: an item that is plain text gives only this key.

    bool isShare = false; ///< Its field also accepts percentages.

    // KeyVisitor fills in these two.
    bool isOptional = false;
    bool hasDefaultValue = false;
};

} // namespace evenhand
