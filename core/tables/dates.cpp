#include "core/tables/dates.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/tables/date_text.h"
#include "core/tables/packed_dates.h"

#include <QDate>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// A number with no date format is a count by the file's own calendar, unless it is typed as 20240131.
DateReading readDate(const std::string& cell, double stored, const Calendar& calendar) {
    const DateReading typed = readDateText(cell);
    const double day = calendar.firstJulianDay + stored / calendar.unitsPerDay;
    return std::isnan(stored) || typed.isDate() ? typed : DateReading{{day, day, day}, DateForm::Serial};
}

/// Refuses a date outside these years.
/// It is probably a blank, a bare year or a code for "unknown" that was read as a date.
void requireLikely(const DateReading& date, const Table& table, const Column& column, size_t row) {
    constexpr int firstYear = 1910;
    constexpr int lastYear = 2089;
    static const auto first = static_cast<double>(QDate(firstYear, 1, 1).toJulianDay());
    static const auto end = static_cast<double>(QDate(lastYear + 1, 1, 1).toJulianDay());
    if (std::ranges::any_of(date.days, [](double day) { return day < first || day >= end; })) {
        throw InputError(table.placeOfCell(row, column),
                         fmt::format("{} is not a date from {} to {}. Correct it, or leave the cell empty if the date "
                                     "is missing.",
                                     inQuotes(column.cell(row)), firstYear, lastYear));
    }
}

/// Reads columns of dates that must share one form. A spreadsheet of another country turns 03/04/2024 into the wrong
/// date and leaves 13/04/2024 as text, so mixed forms are refused.
class DateColumns {
public:
    DateColumns(const Table& table, std::vector<const Column*> columns, const Rows& rows)
        : table_(table), columns_(std::move(columns)), rows_(rows) {
        for (const Column* column : columns_) {
            read(*column);
        }
    }

    /// One column's days or, for two columns, the days between them.
    Numbers values() const {
        std::vector<DateOrder> orders = orders_;
        if (form_ == DateForm::ShortYear) {
            // A day of the month is also a valid two-digit year, so both orders give dates.
            // The wrong order spreads them over decades.
            preferAmong(orders, [this](DateOrder order) { return hasLikelySpan(order); });
            preferAmong(orders, [this](DateOrder order) { return std::ranges::min(valuesBy(order)) >= 0; });
        }
        Numbers found = valuesBy(orders.front());
        if (std::any_of(orders.begin() + 1, orders.end(), [&](DateOrder order) { return valuesBy(order) != found; })) {
            Names names;
            for (const Column* column : columns_) {
                names.push_back(inQuotes(column->name));
            }
            throw InputError(fileNameOf(table_.path),
                             fmt::format("The dates in {} could have the day{} first. Write them as 2024-01-31.",
                                         fmt::join(names, " and "),
                                         form_ == DateForm::ShortYear ? ", the month or the year" : " or the month"));
        }
        return found;
    }

private:
    void read(const Column& column) {
        if (holdsPackedDates(column, rows_)) { // As a count of days, such a number would be another date.
            throw InputError(table_.placeOfCell(rows_.front(), column),
                             fmt::format("{} looks like a date without separators. Write every date as 2024-01-31.",
                                         inQuotes(column.cell(rows_.front()))));
        }
        std::vector<std::optional<DateReading>>& readings = readings_.emplace_back(column.distinct.size());
        for (const std::uint32_t row : rows_) {
            const std::uint32_t code = column.codes[row];
            if (readings[code]) {
                continue;
            }
            const DateReading& date =
                readings[code].emplace(readDate(column.distinct[code], column.stored[code], table_.calendar));
            requireLikely(date, table_, column, row);
            std::erase_if(orders_,
                          [&date](DateOrder order) { return std::isnan(date.days[static_cast<size_t>(order)]); });
            if (orders_.empty() || form_.value_or(date.form) != date.form) {
                throw InputError(table_.placeOfCell(row, column),
                                 fmt::format("{} is not a date, or not of the same form as the others. Write every "
                                             "date as 2024-01-31.",
                                             inQuotes(column.distinct[code])));
            }
            form_ = date.form;
            allHaveZones_ = allHaveZones_ && date.zone;
        }
    }

    /// In UTC if every date has a time zone, and otherwise as it is written.
    double dayOf(size_t column, std::uint32_t row, DateOrder order) const {
        const DateReading& date = *readings_[column][columns_[column]->codes[row]];
        return date.days[static_cast<size_t>(order)] - (allHaveZones_ ? *date.zone : 0);
    }

    Numbers valuesBy(DateOrder order) const {
        Numbers values;
        for (const std::uint32_t row : rows_) {
            values.push_back(columns_.size() == 1 ? dayOf(0, row, order) : dayOf(1, row, order) - dayOf(0, row, order));
        }
        return values;
    }

    bool hasLikelySpan(DateOrder order) const {
        constexpr double longestRecruitment = 15 * 365.25;
        const auto day = [this, order](std::uint32_t row) { return dayOf(0, row, order); };
        const auto [earliest, latest] = std::ranges::minmax(rows_, {}, day);
        return day(latest) - day(earliest) <= longestRecruitment;
    }

    /// Decides only whether the year comes first. It never chooses between the day and the month.
    template <typename Predicate>
    static void preferAmong(std::vector<DateOrder>& orders, Predicate isLikely) {
        bool yearFirstIsLikely = false;
        bool yearLastIsLikely = false;
        for (const DateOrder order : orders) {
            bool& verdict = order == DateOrder::YearFirst ? yearFirstIsLikely : yearLastIsLikely;
            verdict = verdict || isLikely(order);
        }
        if (yearFirstIsLikely != yearLastIsLikely) {
            std::erase_if(orders,
                          [=](DateOrder order) { return (order == DateOrder::YearFirst) != yearFirstIsLikely; });
        }
    }

    const Table& table_;
    std::vector<const Column*> columns_;
    const Rows& rows_;
    std::vector<std::vector<std::optional<DateReading>>> readings_; ///< Per column and distinct cell.
    std::vector<DateOrder> orders_{DateOrder::DayFirst, DateOrder::MonthFirst,
                                   DateOrder::YearFirst}; ///< Still possible.
    std::optional<DateForm> form_;
    bool allHaveZones_ = true;
};

} // namespace

bool isDate(const std::string& cell) {
    return readDateText(cell).isDate();
}

Numbers daysBetween(const Table& table, const Column& from, const Column& to, const Rows& rows) {
    return DateColumns(table, {&from, &to}, rows).values();
}

Numbers daysOf(const Table& table, const Column& column, const Rows& rows) {
    return DateColumns(table, {&column}, rows).values();
}

} // namespace evenhand
