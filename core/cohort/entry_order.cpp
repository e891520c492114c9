#include "core/cohort/entry_order.h"

#include "core/base/problem.h"
#include "core/population/patients.h"
#include "core/tables/cell_text.h"
#include "core/tables/dates.h"
#include "core/tables/packed_dates.h"

#include <QRegularExpression>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// With fewer, almost any order may arise by chance.
constexpr size_t fewestRowsToJudge = 12;

Numbers sortKeysOf(const Table& table, const Column& column, const Rows& rows, DecimalMark decimal) {
    const bool holdsDates = !parseNumber(column.cell(rows.front())) && isDate(column.cell(rows.front()));
    return holdsDates ? daysOf(table, column, rows) : numbersOf(table, column, rows, decimal);
}

bool isNamedLike(const Column& column, const QRegularExpression& pattern) {
    return QString::fromStdString(matchKey(column.name)).contains(pattern);
}

/// Whether equal values follow each other far more often than in a random order.
bool standsInGroups(const Column& column, const Rows& rows) {
    constexpr double fewestErrors = 4;
    Numbers counts(column.distinct.size(), 0);
    double equalNeighbours = 0;
    for (size_t i = 0; i < rows.size(); ++i) {
        ++counts[column.codes[rows[i]]];
        equalNeighbours += i > 0 && column.codes[rows[i]] == column.codes[rows[i - 1]] ? 1 : 0;
    }
    const auto n = static_cast<double>(rows.size());
    double expected = 0;
    double mostPossible = 0;
    for (const double count : counts) {
        expected += count * (count - 1) / n;
        mostPossible += std::max(count - 1, 0.0);
    }
    // Centres often recruit several patients in a row, so the excess must also be near that of fully sorted rows.
    const double excess = equalNeighbours - expected;
    return excess > fewestErrors * std::sqrt(expected * (1 - expected / n)) && excess > 0.7 * (mostPossible - expected);
}

/// The share of the steps between unequal neighbours that go down, or nothing if the values cannot be read or are few.
std::optional<double> shareOfDescents(const Table& table, const Column& column, Rows rows, DecimalMark decimal) {
    std::erase_if(rows, [&column](size_t row) { return column.isMissingIn(row); });
    Numbers values;
    try {
        values = rows.empty() || holdsPackedDates(column, rows) ? Numbers() : sortKeysOf(table, column, rows, decimal);
    } catch (const InputError&) {
        return std::nullopt; // The study does not depend on this column.
    }
    size_t steps = 0;
    double descents = 0;
    for (size_t i = 1; i < values.size(); ++i) {
        steps += values[i] != values[i - 1] ? 1 : 0;
        descents += values[i] < values[i - 1] ? 1 : 0;
    }
    return steps < fewestRowsToJudge ? std::nullopt : std::optional(descents / static_cast<double>(steps));
}

std::optional<std::string> doubtFromGroups(const Table& table, const FilePopulation& population, const Rows& rows) {
    static const QRegularExpression place("site|cent(re|er)|region|country|hospital|clinic|^inst");
    static const QRegularExpression period("block|year|month|quarter|period|phase|wave|cohort");
    Names used{population.treatment ? population.treatment->column : "", population.event};
    for (const FileFactor& factor : population.factors) {
        std::ranges::copy(namesOf(factor.columns()), std::back_inserter(used));
    }
    for (const Column& column : table.columns) {
        const bool matters = matchesAny(column.name, used) || isNamedLike(column, place);
        if (matters && !isNamedLike(column, period) && standsInGroups(column, rows)) {
            return "are grouped by " + inQuotes(column.name);
        }
    }
    return std::nullopt;
}

} // namespace

void putInOrderOfEntry(const Table& table, const FilePopulation& population, Rows& rows, Names& notes) {
    if (population.orderBy.empty()) {
        return;
    }
    const Column& column = table.column(population.orderBy, "population.order_by");
    const auto lacking = std::ranges::find_if(rows, [&column](size_t row) { return column.isMissingIn(row); });
    if (lacking != rows.end()) {
        throw InputError(table.placeOfCell(*lacking, column),
                         "This column gives the order of entry, so every patient needs a value in it. Fill it in, or "
                         "choose another column.");
    }
    const Numbers keys = sortKeysOf(table, column, rows, population.decimal);
    Indices order = firstIndices(rows.size());
    std::ranges::stable_sort(order, {}, [&keys](size_t position) { return keys[position]; });
    rows = valuesAt(rows, order);
    size_t tied = 0;
    for (size_t i = 1; i < order.size(); ++i) {
        tied += keys[order[i]] == keys[order[i - 1]] ? 1 : 0;
    }
    if (holdsPackedDates(column, rows)) {
        notes.push_back(fmt::format("Warning: {} is sorted as numbers, but {} and its other values look like dates "
                                    "without separators. If they are, the order is wrong. Write them as 2024-01-31.",
                                    inQuotes(column.name), column.cell(rows.front())));
    }
    notes.push_back(fmt::format("The order of entry is that of {}.", inQuotes(column.name)));
    if (tied > 0 && population.patient.empty()) {
        notes.back() += fmt::format(" Equal values, as in {}, keep the file's order.", counted(tied, "row"));
    }
}

std::optional<std::string> doubtOnOrderOf(const Table& table, const FilePopulation& population, const Rows& rows) {
    static const QRegularExpression entryDate(
        "^(randdt|randdtm|enrldt|dor)$|(rand|enrol|entry|inclu).*(date|dt)|date.*(rand|enrol|entry|inclu)");
    if (rows.size() < fewestRowsToJudge) {
        return std::nullopt;
    }
    bool followsEntryDate = false;
    for (const Column& column : table.columns) {
        if (matchesAny(column.name, {population.timeFrom}) || isNamedLike(column, entryDate)) {
            const std::optional<double> descents = shareOfDescents(table, column, rows, population.decimal);
            if (descents > 0.0) {
                return "are not in the order of " + inQuotes(column.name);
            }
            followsEntryDate = followsEntryDate || descents;
        }
    }
    if (followsEntryDate) {
        return std::nullopt;
    }
    for (const Column& column : table.columns) {
        if (matchesAny(column.name, {population.time, population.response})) {
            const std::optional<double> descents = shareOfDescents(table, column, rows, population.decimal);
            if (descents && (*descents < 0.1 || *descents > 0.9)) {
                return "are sorted by " + inQuotes(column.name);
            }
        }
    }
    return doubtFromGroups(table, population, rows);
}

} // namespace evenhand
