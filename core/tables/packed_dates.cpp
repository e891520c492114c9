#include "core/tables/packed_dates.h"

#include "core/tables/cell_text.h"
#include "core/tables/date_text.h"

#include <QDate>

#include <algorithm>
#include <cmath>
#include <set>

namespace evenhand {
namespace {

/// Fewer numbers can all be dates by chance.
constexpr size_t fewestPackedDates = 8;
constexpr qint64 longestPackedSpan = qint64{15} * 366;

QDate unpackedDate(int number, DateOrder order, bool hasLongYear) {
    const int yearUnit = hasLongYear ? 10'000 : 100;
    const bool yearLeads = order == DateOrder::YearFirst;
    int year = yearLeads ? number / 10'000 : number % yearUnit;
    if (!hasLongYear) {
        year += year < 50 ? 2000 : 1900;
    }
    const int rest = yearLeads ? number % 10'000 : number / yearUnit;
    return order == DateOrder::DayFirst ? QDate(year, rest % 100, rest / 100) : QDate(year, rest / 100, rest % 100);
}

} // namespace

bool holdsPackedDates(const Column& column, const Rows& rows) {
    std::set<std::uint32_t> codes;
    for (const std::uint32_t row : rows) {
        codes.insert(column.codes[row]);
    }
    std::set<int> numbers;
    for (const std::uint32_t code : codes) {
        const std::optional<double> number = parseNumber(column.distinct[code]);
        if (!number || *number != std::floor(*number) || *number < 1 || *number > 99'999'999) {
            return false;
        }
        numbers.insert(static_cast<int>(*number));
    }
    if (numbers.size() < fewestPackedDates) {
        return false;
    }
    const bool hasLongYear = *numbers.rbegin() > 999'999;
    bool fitsAnOrder = false;
    for (const DateOrder order : {DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst}) {
        std::vector<QDate> dates;
        dates.reserve(numbers.size());
        for (const int number : numbers) {
            dates.push_back(unpackedDate(number, order, hasLongYear));
        }
        const auto [earliest, latest] = std::ranges::minmax(dates);
        if (std::ranges::any_of(dates, &QDate::isNull) || earliest.daysTo(latest) > longestPackedSpan) {
            continue;
        }
        if (std::ranges::is_sorted(dates)) {
            return false;
        }
        fitsAnOrder = true;
    }
    return fitsAnOrder;
}

} // namespace evenhand
