#include "core/tables/missing_values.h"

#include "core/tables/cell_text.h"
#include "core/tables/dates.h"

#include <QRegularExpression>

#include <algorithm>
#include <set>

namespace evenhand {
namespace {

bool holdsNumbersOrDates(const Column& column) {
    const auto fits = [](const std::string& cell) { return isNumberOrMissing(cell) || isDate(cell); };
    return !std::ranges::all_of(column.distinct, isMissing) && std::ranges::all_of(column.distinct, fits);
}

void markMissingIn(Column& column, const std::optional<Names>& stated, TableKind kind) {
    std::set<std::string> statedKeys;
    for (const std::string& value : stated.value_or(Names())) {
        statedKeys.insert(matchKey(value));
    }
    const bool hasUsualMarks = kind != TableKind::Typed && (!stated || holdsNumbersOrDates(column));
    column.missing.clear();
    for (size_t code = 0; code < column.distinct.size(); ++code) {
        const std::string& cell = column.distinct[code];
        const bool isStated =
            stated && (statedKeys.contains(matchKey(cell)) ||
                       (!column.unlabelled.empty() && statedKeys.contains(matchKey(column.unlabelled[code]))));
        const bool isError = kind != TableKind::Typed && isSpreadsheetError(cell);
        const bool isUsualMark = hasUsualMarks && isMissing(cell) && !(column.naIsText && cell == "NA");
        column.missing.push_back(cell.empty() || isStated || isError || isUsualMark ? 1 : 0);
    }
}

} // namespace

void markMissingValues(Table& table, const TableOptions& options) {
    std::map<const Column*, Names> own;
    for (const auto& [name, values] : options.missingByColumn) {
        std::ranges::copy(values, std::back_inserter(own[&table.column(name, "population.missing_values")]));
    }
    for (Column& column : table.columns) {
        markMissingIn(column, own.contains(&column) ? own.at(&column) : options.missingValues, table.kind);
    }
}

bool mayUseNaAsCode(const Column& column) {
    static const QRegularExpression shortCode("^(?!(YES|NO|TRUE|FALSE)$)[A-Z]{2,5}$");
    bool hasMissingNa = false;
    bool hasShortCode = false;
    for (size_t code = 0; code < column.distinct.size(); ++code) {
        if (column.missing[code]) {
            hasMissingNa = hasMissingNa || column.distinct[code] == "NA";
        } else {
            hasShortCode = hasShortCode || QString::fromStdString(column.distinct[code]).contains(shortCode);
        }
    }
    return hasMissingNa && hasShortCode;
}

} // namespace evenhand
