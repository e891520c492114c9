#include "core/tasks/lists/list_columns.h"

#include "core/base/checker.h"
#include "core/base/distributions.h"
#include "core/tasks/lists/list_codes.h"

#include <QRegularExpression>

namespace evenhand {
namespace {

const Names& usualOwnColumns() {
    static const Names columns{"number", "arm", "stratum", "position", "block"};
    return columns;
}

Names factorColumnsOf(Names factors) {
    for (std::string& factor : factors) {
        factor += contains(usualOwnColumns(), factor) ? " (factor)" : "";
    }
    return factors;
}

Names withFactors(const Names& factors) {
    Names columns = usualOwnColumns();
    std::ranges::copy(factorColumnsOf(factors), std::back_inserter(columns));
    return columns;
}

} // namespace

Names possibleColumnsOf(const Names& factors) {
    Names columns = withFactors(factors);
    std::ranges::copy(without({"block_size", "country"}, factors), std::back_inserter(columns));
    return columns;
}

Names usualColumnsOf(const Names& factors, const ListLayout& layout) {
    Names columns = withFactors(factors);
    if (!layout.countries.empty() && !contains(columns, "country")) {
        columns.emplace_back("country");
    }
    return columns;
}

ListColumns::ListColumns(const Study& step, ListFormat format)
    : step_(step), isRedcap_(format == ListFormat::Redcap), factors_(factorColumnsOf(factorNames(step.population))),
      columns_(step.list.columns.empty() ? usualColumnsOf(factorNames(step.population), step.list)
                                         : step.list.columns) {
    readNumberFormat();
    if (!isRedcap_) {
        checkColumns();
    }
    const bool isInNumber = std::ranges::count(numberParts_, "country", &NumberPart::column) > 0;
    if ((isInNumber || (!isRedcap_ && contains(columns_, "country"))) && !contains(factors_, "country")) {
        findSites();
    }
}

void ListColumns::checkColumns() const {
    const Names possible = possibleColumnsOf(factorNames(step_.population));
    Checker check;
    for (const std::string& column : columns_) {
        check.require(contains(possible, column), "list.columns",
                      fmt::format("This list has no column {}. {}", inQuotes(column), suggestion(column, possible)));
    }
    check.require(contains(columns_, "arm"), "list.columns", R"(A list needs the column "arm". Add it.)");
    check.require(contains(columns_, "stratum") || without(factors_, columns_).empty(), "list.columns",
                  R"(Nothing would show a row's stratum. Add the column "stratum", or one for each factor.)");
    for (const auto& [column, heading] : step_.list.headings) {
        check.require(contains(possible, column), "list.headings",
                      fmt::format("This list has no column {}. {}", inQuotes(column), suggestion(column, possible)));
    }
    check.throwIfAny();
    if (!step_.list.columns.empty() || !step_.list.headings.empty()) {
        Names headings;
        for (const Cell& heading : header()) {
            headings.push_back(std::get<std::string>(heading));
        }
        check.distinct(headings, step_.list.headings.empty() ? "list.columns" : "list.headings");
        check.throwIfAny();
    }
}

void ListColumns::findSites() {
    const auto& countries = step_.list.countries;
    const std::vector<ModelFactor>& factors = factorsOfStep(step_);
    const auto lacking = [&countries](const ModelFactor& factor) {
        Names sites = factor.levels;
        std::erase_if(sites, [&countries](const std::string& site) { return countries.contains(site); });
        return sites;
    };
    const auto sites = std::ranges::max_element(
        factors, {}, [&lacking](const ModelFactor& factor) { return factor.levels.size() - lacking(factor).size(); });
    if (sites == factors.end() || lacking(*sites) == sites->levels) {
        throw InputError("list.countries", "The column of countries needs a list that is stratified by site, and the "
                                           "country of each site.");
    }
    if (!lacking(*sites).empty()) {
        throw InputError("list.countries", fmt::format("In {}, there is no country for {}. Give each site its country.",
                                                       inQuotes(sites->name), quotedList(lacking(*sites))));
    }
    site_ = static_cast<size_t>(sites - factors.begin());
}

void ListColumns::readNumberFormat() {
    static const QRegularExpression part(R"(([^{}]*)\{([^{}:]+)(?::([1-9]))?\})");
    // A number goes to blinded staff, so it must not show the arm or the blocks.
    const Names allowed = without(possibleColumnsOf(factorNames(step_.population)), {"arm", "block", "block_size"});
    QString rest = QString::fromStdString(step_.list.numberFormat);
    for (QRegularExpressionMatch found = part.match(rest); found.hasMatch() && found.capturedStart() == 0;
         found = part.match(rest)) {
        const std::string column = found.captured(2).toStdString();
        if (!contains(allowed, column)) {
            throw InputError("list.number_format", fmt::format("A number cannot hold {}. It can hold {}.",
                                                               inQuotes(column), quotedList(allowed)));
        }
        numberParts_.push_back({found.captured(1).toStdString(), column, found.captured(3).toUInt()});
        rest = rest.mid(found.capturedEnd());
    }
    if (rest.contains('{') || rest.contains('}')) {
        throw InputError("list.number_format", "Put a column's name in braces, and after a colon its digits, as in "
                                               "R{stratum:2}-{position:3}.");
    }
    if (!rest.isEmpty()) {
        numberParts_.push_back({rest.toStdString()});
    }
}

Cells ListColumns::header() const {
    Cells header;
    if (isRedcap_) {
        header = {redcapNumberField, redcapGroupField};
        for (const ModelFactor& factor : factorsOfStep(step_)) {
            header.emplace_back(step_.list.fields.at(factor.name));
        }
        return header;
    }
    for (const std::string& column : columns_) {
        header.emplace_back(step_.list.headings.contains(column) ? step_.list.headings.at(column) : column);
    }
    return header;
}

Cell ListColumns::valueOf(const std::string& column, const ListPlace& place) const {
    if (const auto factor = std::ranges::find(factors_, column); factor != factors_.end()) {
        return place.levels[static_cast<size_t>(factor - factors_.begin())];
    }
    if (column == "arm") {
        return step_.arms[place.arm];
    }
    if (column == "country") {
        return step_.list.countries.at(place.levels[site_.value_or(0)]);
    }
    for (const auto& [name, count] :
         {std::pair("number", place.number), std::pair("stratum", place.stratum), std::pair("position", place.position),
          std::pair("block", place.block), std::pair("block_size", place.blockSize)}) {
        if (column == name && count > 0) {
            return static_cast<double>(count);
        }
    }
    return notANumber;
}

Cell ListColumns::numberOf(const ListPlace& place) const {
    if (numberParts_.empty()) {
        return static_cast<double>(place.number);
    }
    std::string number;
    for (const NumberPart& part : numberParts_) {
        number += part.text;
        if (!part.column.empty()) {
            const Cell value = valueOf(part.column, place);
            const auto* text = std::get_if<std::string>(&value);
            number +=
                fmt::format("{:0>{}}", text ? *text : fmt::format("{:.0f}", std::get<double>(value)), part.digits);
        }
    }
    return number;
}

Cells ListColumns::row(const ListPlace& place) const {
    Cells row;
    if (isRedcap_) {
        row = {numberOf(place), step_.list.armCodes.at(step_.arms[place.arm])};
        for (size_t factor = 0; factor < place.levels.size(); ++factor) {
            row.emplace_back(step_.list.levelCodes.at(factorsOfStep(step_)[factor].name).at(place.levels[factor]));
        }
        return row;
    }
    for (const std::string& column : columns_) {
        row.push_back(column == "number" ? numberOf(place) : valueOf(column, place));
    }
    return row;
}

} // namespace evenhand
