#include "core/io/dates.h"

#include "core/io/files.h"
#include "core/study/problem.h"

#include <QDate>
#include <QLocale>
#include <QRegularExpression>
#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

/// A cell's day number by each order of day and month; not a number where that order gives no date.
struct DateReading {
    double dayFirst = Column::notStored;
    double monthFirst = Column::notStored;
    bool isSerial = false; ///< Counted from the file format's own origin, so it cannot be mixed with text.
};

double dayNumberOf(QDate date) {
    return date.isValid() ? static_cast<double>(date.toJulianDay()) : Column::notStored;
}

DateReading readDate(const std::string& cell, double stored, bool countsSeconds) {
    constexpr double secondsPerDay = 86'400;
    constexpr double mostSerialDays = 200'000; // Beyond it lie date-times, and dates typed as 20240131.
    if (const double days = countsSeconds ? stored / secondsPerDay : stored;
        std::abs(days) < mostSerialDays && (!countsSeconds || stored > 1e9)) {
        return {days, days, true};
    }
    const QString text = QString::fromStdString(cell);
    static const QRegularExpression yearLast(R"(^(\d\d?)([./-])(\d\d?)\2(\d{4})$)");
    if (const auto parts = yearLast.match(text); parts.hasMatch()) {
        const int first = parts.captured(1).toInt();
        const int second = parts.captured(3).toInt();
        const int year = parts.captured(4).toInt();
        return {dayNumberOf({year, second, first}), dayNumberOf({year, first, second})};
    }
    for (const char* format : {"yyyy-M-d", "yyyy/M/d", "yyyyMMdd", "dMMMyyyy", "d-MMM-yyyy", "d MMM yyyy"}) {
        if (const double day = dayNumberOf(QLocale::c().toDate(text, format)); !std::isnan(day)) {
            return {day, day};
        }
    }
    return {};
}

} // namespace

Numbers daysBetween(const Table& table, const Column& from, const Column& to, const Rows& rows) {
    const bool countsSeconds = contains({"sav", "zsav"}, suffixOf(table.path));
    Numbers dayFirst(rows.size(), 0);
    Numbers monthFirst(rows.size(), 0);
    bool mayBeDayFirst = true;
    bool mayBeMonthFirst = true;
    std::optional<bool> areSerial;
    for (const Column* column : {&from, &to}) {
        std::vector<std::optional<DateReading>> readings(column->distinct.size());
        const double sign = column == &from ? -1 : 1;
        for (size_t i = 0; i < rows.size(); ++i) {
            const std::uint32_t code = column->codes[rows[i]];
            if (!readings[code]) {
                readings[code] = readDate(column->distinct[code], column->stored[code], countsSeconds);
            }
            const DateReading& date = *readings[code];
            mayBeDayFirst = mayBeDayFirst && !std::isnan(date.dayFirst);
            mayBeMonthFirst = mayBeMonthFirst && !std::isnan(date.monthFirst);
            if ((!mayBeDayFirst && !mayBeMonthFirst) || areSerial.value_or(date.isSerial) != date.isSerial) {
                throw InputError(table.placeOfCell(rows[i], *column),
                                 fmt::format("{} is not a date, or not of the same form as the others. Write every "
                                             "date as 2024-01-31.",
                                             inQuotes(column->distinct[code])));
            }
            areSerial = date.isSerial;
            dayFirst[i] += sign * date.dayFirst;
            monthFirst[i] += sign * date.monthFirst;
        }
    }
    if (mayBeDayFirst && mayBeMonthFirst && dayFirst != monthFirst) {
        throw InputError(fileNameOf(table.path),
                         fmt::format("The dates in {} and {} could have the day or the month first. Write them as "
                                     "2024-01-31.",
                                     inQuotes(from.name), inQuotes(to.name)));
    }
    return mayBeDayFirst ? dayFirst : monthFirst;
}

} // namespace evenhand
