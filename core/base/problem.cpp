#include "core/base/problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

constexpr size_t longestQuote = 60;
constexpr size_t mostListed = 20;

std::string joinLines(const Problems& problems) {
    Names lines;
    for (const Problem& problem : problems) {
        lines.push_back(problem.text());
    }
    return fmt::to_string(fmt::join(lines, "\n"));
}

char lowerAscii(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

size_t editDistance(std::string_view from, std::string_view to) {
    std::vector<size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < to.size(); ++j) {
            const size_t replaced = diagonal + (lowerAscii(letter) == lowerAscii(to[j]) ? 0 : 1);
            diagonal = row[j + 1];
            row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
        }
    }
    return row.back();
}

} // namespace

InputError::InputError(Problems problems) : std::runtime_error(joinLines(problems)), problems_(std::move(problems)) {}

InputError::InputError(std::string place, std::string message)
    : InputError(Problems{{std::move(place), std::move(message)}}) {}

std::string placeOf(std::string_view list, size_t index) {
    return fmt::format("{}[{}]", list, index);
}

bool liesWithin(std::string_view place, std::string_view outer) {
    if (outer.empty() || place == outer) {
        return true;
    }
    return place.starts_with(outer) && (place[outer.size()] == '.' || place[outer.size()] == '[');
}

std::string inQuotes(std::string_view text) {
    if (text.size() <= longestQuote) {
        return fmt::format("\"{}\"", text);
    }
    size_t end = longestQuote;
    while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) {
        --end; // Never cut a UTF-8 character in two.
    }
    return fmt::format("\"{}…\"", text.substr(0, end));
}

std::string quotedList(const Names& names) {
    Names shown;
    for (size_t i = 0; i < std::min(names.size(), mostListed); ++i) {
        shown.push_back(inQuotes(names[i]));
    }
    const std::string rest = names.size() > mostListed ? fmt::format(" and {} more", names.size() - mostListed) : "";
    return fmt::format("{}{}", fmt::join(shown, ", "), rest);
}

std::string suggestion(std::string_view wrong, const Names& known) {
    if (known.empty()) {
        return "There are none to choose from.";
    }
    const auto distance = [wrong](std::string_view name) {
        return editDistance(wrong.substr(0, longestQuote), name.substr(0, longestQuote));
    };
    const std::string& nearest = *std::ranges::min_element(known, {}, distance);
    if (distance(nearest) <= std::max(wrong.size(), nearest.size()) / 2) {
        return fmt::format("Did you mean {}?", inQuotes(nearest));
    }
    return fmt::format("Choose from {}.", quotedList(known));
}

std::string withArticle(const std::string& noun) {
    return (noun.find_first_of("aeiou") == 0 ? "an " : "a ") + noun;
}

std::string counted(size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace evenhand
