#include "core/cohort/response_columns.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// `complaint` has a place for the value.
Numbers numbersThat(bool (*isAllowed)(double), const ChosenCells& cells, const std::string& complaint) {
    Numbers numbers = numbersOf(cells.table, cells.column, cells.rows, cells.decimal);
    if (const auto wrong = std::ranges::find_if_not(numbers, isAllowed); wrong != numbers.end()) {
        throw InputError(
            cells.table.placeOfCell(cells.rows[static_cast<size_t>(wrong - numbers.begin())], cells.column),
            fmt::format(fmt::runtime(complaint), *wrong));
    }
    return numbers;
}

Categories inStatedOrder(const ChosenCells& cells, const Names& stated) {
    const Names spellings = labelsNamedBy(cells.column, stated);
    std::vector<std::optional<size_t>> placeOfCode;
    for (const std::string& cell : cells.column.distinct) {
        placeOfCode.push_back(positionOfLevel(spellings, cell));
    }
    Categories categories{stated};
    for (const std::uint32_t row : cells.rows) {
        const std::optional<size_t> place = placeOfCode[cells.column.codes[row]];
        if (!place) {
            throw InputError(cells.table.placeOfCell(row, cells.column),
                             fmt::format("{} is not among the outcome's categories. Add it to them, or correct it.",
                                         inQuotes(cells.column.cell(row))));
        }
        categories.ofRow.push_back(static_cast<std::uint32_t>(*place));
    }
    return categories;
}

/// Spellings of one number, such as 1 and 1.0, are one category.
Categories inOrderOfValue(const ChosenCells& cells) {
    const Numbers numbers = numbersOf(cells.table, cells.column, cells.rows, cells.decimal);
    Numbers values = numbers;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    Categories categories;
    for (const double value : values) {
        categories.labels.push_back(fmt::to_string(value));
    }
    for (const double number : numbers) {
        categories.ofRow.push_back(
            static_cast<std::uint32_t>(std::ranges::lower_bound(values, number) - values.begin()));
    }
    return categories;
}

Categories inOrderOfFile(const ChosenCells& cells) {
    Categories found = categoriesOf(cells.column, cells.rows);
    if (std::ranges::all_of(found.labels, looksNumeric) && cells.column.unlabelled.empty()) {
        return inOrderOfValue(cells);
    }
    const auto hasCode = [&cells](size_t row) { return !std::isnan(cells.column.stored[cells.column.codes[row]]); };
    // R sorts a factor's levels by the alphabet unless it is told their order.
    const bool isKnown = cells.column.levelOrder.empty() ? std::ranges::all_of(cells.rows, hasCode)
                                                         : !std::ranges::is_sorted(found.labels, {}, matchKey);
    if (!isKnown) {
        constexpr size_t mostNamed = 12;
        if (!std::ranges::all_of(found.labels, looksNumeric)) {
            std::erase_if(found.labels, looksNumeric); // The rest may be slips in a column of numbers.
        }
        found.labels.resize(std::min(found.labels.size(), mostNamed));
        throw InputError(
            "outcome.categories",
            fmt::format("The file does not give the order of the values in {}, such as {}. Correct any that "
                        R"(is mistyped, or list the categories from the lowest to the highest ("categories").)",
                        inQuotes(cells.column.name), quotedList(found.labels)));
    }
    return found;
}

} // namespace

Categories readOrderedCategories(const ChosenCells& cells, const Names& stated, BetterOutcome better) {
    Categories categories = stated.empty() ? inOrderOfFile(cells) : inStatedOrder(cells, stated);
    if (categories.labels.size() > limits::listLength) {
        throw InputError("population.response",
                         fmt::format("{} has {} different values, and an ordinal outcome can have {}. Treat it as a "
                                     "normal outcome, with Wilcoxon's test.",
                                     inQuotes(cells.column.name), categories.labels.size(), limits::listLength));
    }
    if (better == BetterOutcome::Lower) {
        std::ranges::reverse(categories.labels);
        for (std::uint32_t& place : categories.ofRow) {
            place = static_cast<std::uint32_t>(categories.labels.size()) - 1 - place;
        }
    }
    return categories;
}

Numbers readCounts(const ChosenCells& cells) {
    return numbersThat(
        [](double count) { return count >= 0 && count <= limits::count && count == std::floor(count); }, cells,
        "A count must be a whole number from 0 to a million, not {}. Correct it, or leave the cell empty "
        "if it stands for a missing value. If the column holds rates, name the counts and the exposure.");
}

Numbers readExposures(const ChosenCells& cells) {
    return numbersThat([](double time) { return time > 0 && time <= limits::hugeValue; }, cells,
                       "The time observed must be above 0, not {}. Correct it, or leave the cell empty if the patient "
                       "was never observed.");
}

} // namespace evenhand
