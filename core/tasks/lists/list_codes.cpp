#include "core/tasks/lists/list_codes.h"

#include "core/base/checker.h"
#include "core/tables/cell_text.h"

#include <QRegularExpression>

#include <algorithm>
#include <set>

namespace evenhand {
namespace {

using CodeMap = std::map<std::string, std::string>;

std::string redcapFieldFor(const std::string& factor) {
    std::string field = matchKey(factor);
    std::ranges::replace_if(
        field, [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); }, '_');
    return field.empty() || field.front() < 'a' ? "f" + field : field;
}

bool isWholeNumber(const std::string& name) {
    static const QRegularExpression digits(R"(\A-?[0-9]+\z)");
    return QString::fromStdString(name).contains(digits);
}

CodeMap levelCodesIn(const ListLayout& layout, const std::string& factor) {
    return layout.levelCodes.contains(factor) ? layout.levelCodes.at(factor) : CodeMap();
}

CodeMap codesFor(const Names& names, CodeMap known, const CodeMap& earlier) {
    known.insert(earlier.begin(), earlier.end());
    for (const std::string& name : names) {
        if (isWholeNumber(name)) {
            known.try_emplace(name, name);
        }
    }
    std::set<std::string> taken;
    for (const auto& [name, code] : known) {
        taken.insert(code);
    }
    CodeMap codes;
    for (const std::string& name : names) {
        if (!known.contains(name)) {
            size_t number = codes.size() + 1;
            while (!taken.insert(std::to_string(number)).second) {
                ++number;
            }
            known[name] = std::to_string(number);
        }
        codes[name] = known[name];
    }
    return codes;
}

/// Two arms with one code would silently ruin a trial, and so would a code that misses its arm by a typo.
void checkCodes(Checker& check, const CodeMap& codes, const CodeMap& given, const std::string& place) {
    Names names;
    Names values;
    for (const auto& [name, code] : codes) {
        names.push_back(name);
        values.push_back(code);
        const auto isAllowed = [](char letter) {
            return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '.' ||
                   letter == '-';
        };
        check.require(std::ranges::all_of(code, isAllowed) && (!code.starts_with('-') || parseNumber(code)), place,
                      inQuotes(code) + " is not a raw code. Use digits, letters or underscores.");
    }
    check.distinct(values, place);
    for (const auto& [name, code] : given) {
        check.require(codes.contains(name), place,
                      fmt::format("There is no {} to give a code to. {}", inQuotes(name), suggestion(name, names)));
    }
}

void checkSameCodes(Checker& check, const CodeMap& codes, const CodeMap& earlier, const std::string& place) {
    for (const auto& [oldName, oldCode] : earlier) {
        for (const auto& [name, code] : codes) {
            if ((name == oldName) != (code == oldCode)) {
                check.require(
                    false, place,
                    fmt::format("The earlier list has {} for {}, and the study has {} for {}. An extension must keep "
                                "the earlier codes.",
                                inQuotes(oldCode), inQuotes(oldName), inQuotes(code), inQuotes(name)));
            }
        }
    }
}

std::string codeLine(const std::string& subject, const Names& names, const CodeMap& codes) {
    Names pairs;
    for (const std::string& name : names) {
        pairs.push_back(name + " = " + codes.at(name));
    }
    return fmt::format("{}: {}", subject, fmt::join(pairs, ", "));
}

} // namespace

ListLayout layoutOfAll(const std::vector<Study>& steps) {
    ListLayout all;
    for (const Study& step : steps) {
        all.armCodes = step.list.armCodes;
        all.fields = step.list.fields;
        all.headings = step.list.headings;
        for (const auto& [factor, codes] : step.list.levelCodes) {
            all.levelCodes[factor].insert(codes.begin(), codes.end());
        }
    }
    return all;
}

ListLayout completeLayout(const Study& step, const ListLayout& given, const std::vector<Study>& earlier) {
    const ListLayout old = layoutOfAll(earlier);
    ListLayout layout{given.perStratum, codesFor(step.arms, given.armCodes, old.armCodes)};
    if (!layout.perStratum && !earlier.empty()) {
        layout.perStratum = earlier.back().list.perStratum;
    }
    // An extension keeps the earlier list's columns and numbers, unless the study states its own.
    const ListLayout last = earlier.empty() ? ListLayout() : earlier.back().list;
    layout.columns = given.columns.empty() ? last.columns : given.columns;
    layout.headings = given.headings.empty() ? last.headings : given.headings;
    layout.numberFormat = given.numberFormat.empty() ? last.numberFormat : given.numberFormat;
    layout.countries = given.countries;
    layout.countries.insert(last.countries.begin(), last.countries.end());
    CodeMap fields = given.fields;
    fields.insert(old.fields.begin(), old.fields.end());
    for (const ModelFactor& factor : factorsOfStep(step)) {
        layout.fields[factor.name] = fields.try_emplace(factor.name, redcapFieldFor(factor.name)).first->second;
        layout.levelCodes[factor.name] =
            codesFor(factor.levels, levelCodesIn(given, factor.name), levelCodesIn(old, factor.name));
    }
    return layout;
}

void checkLayout(const ListLayout& layout, const ListLayout& given, const Names& factors) {
    Checker check;
    const auto checkFactors = [&](const auto& byFactor, const std::string& place) {
        for (const auto& entry : byFactor) {
            check.require(contains(factors, entry.first), place,
                          fmt::format("The patients have no factor {}. {}", inQuotes(entry.first),
                                      suggestion(entry.first, factors)));
        }
    };
    checkFactors(given.fields, "list.fields");
    checkFactors(given.levelCodes, "list.level_codes");
    checkCodes(check, layout.armCodes, given.armCodes, "list.arm_codes");
    checkCodes(check, layout.fields, {}, "list.fields");
    for (const auto& [factor, field] : layout.fields) {
        check.require(field != redcapNumberField && field != redcapGroupField, "list.fields",
                      fmt::format("The list has a column {} of its own. Give {} another field name.", inQuotes(field),
                                  inQuotes(factor)));
    }
    for (const auto& [factor, codes] : layout.levelCodes) {
        checkCodes(check, codes, given.levelCodes.contains(factor) ? given.levelCodes.at(factor) : codes,
                   "list.level_codes." + factor);
    }
    check.throwIfAny();
}

void requireSameCodes(const ListLayout& layout, const std::vector<Study>& earlier) {
    const ListLayout old = layoutOfAll(earlier);
    Checker check;
    checkSameCodes(check, layout.armCodes, old.armCodes, "list.arm_codes");
    checkSameCodes(check, layout.fields, old.fields, "list.fields");
    for (const auto& [factor, codes] : layout.levelCodes) {
        checkSameCodes(check, codes, levelCodesIn(old, factor), "list.level_codes." + factor);
    }
    check.throwIfAny();
}

Names codeLinesOf(const Study& step) {
    Names lines{codeLine(fmt::format("Arms (field {})", redcapGroupField), step.arms, step.list.armCodes)};
    for (const ModelFactor& factor : factorsOfStep(step)) {
        lines.push_back(codeLine(fmt::format("{} (field {})", factor.name, step.list.fields.at(factor.name)),
                                 factor.levels, step.list.levelCodes.at(factor.name)));
    }
    return lines;
}

std::optional<std::string> warningOnAccessGroups(const ListLayout& layout, const ListLayout& given,
                                                 const std::vector<Study>& earlier) {
    const auto field = std::ranges::find(layout.fields, redcapAccessGroupField, &CodeMap::value_type::second);
    if (field == layout.fields.end()) {
        return std::nullopt;
    }
    const std::string& factor = field->first;
    const CodeMap& codes = layout.levelCodes.at(factor);
    // An earlier list or a saved study may hold the codes 1, 2, … that Evenhand once made up.
    const bool areCounted = std::ranges::all_of(codes, [&codes](const auto& entry) {
        const std::optional<double> number = parseNumber(entry.second);
        return number && *number <= static_cast<double>(codes.size());
    });
    CodeMap stated = levelCodesIn(given, factor);
    stated.merge(levelCodesIn(layoutOfAll(earlier), factor));
    Names madeUp;
    for (const auto& [level, code] : codes) {
        if (areCounted || !stated.contains(level)) {
            madeUp.push_back(level);
        }
    }
    if (madeUp.empty()) {
        return std::nullopt;
    }
    return fmt::format("Warning: {} needs the group IDs of your REDCap server, and the list seems not to have them for "
                       "{}. With other numbers, a site gets no assignments, or those of another site. Copy the IDs "
                       "from REDCap's page of data access groups into the codes of {} (\"level_codes\").",
                       redcapAccessGroupField, quotedList(madeUp), inQuotes(factor));
}

Names warningsOnCodes(const ListLayout& layout) {
    Names warnings;
    const auto examine = [&warnings](const std::string& subject, const CodeMap& codes) {
        const auto recoded = std::ranges::find_if(
            codes, [](const auto& entry) { return isWholeNumber(entry.first) && entry.first != entry.second; });
        if (recoded != codes.end()) {
            warnings.push_back(fmt::format("Warning: {} {} has the code {}. Check that REDCap has the same.", subject,
                                           inQuotes(recoded->first), recoded->second));
        }
    };
    examine("the arm", layout.armCodes);
    for (const auto& [factor, codes] : layout.levelCodes) {
        examine(fmt::format("in {}, the level", inQuotes(factor)), codes);
    }
    return warnings;
}

} // namespace evenhand
