#pragma once

#include "core/base/names.h"

#include <stdexcept>
#include <string_view>

namespace evenhand {

/// Something wrong with the user's input.
struct Problem {
    std::string place;   ///< A key such as `designs[2].sizes`, or a file and line.
    std::string message; ///< Whole sentences: the cause, then the remedy.

    std::string text() const { return place.empty() ? message : place + ": " + message; }
};

using Problems = std::vector<Problem>;

/// Thrown for an error that the user can correct. The command line then exits with status 2.
class InputError : public std::runtime_error {
public:
    explicit InputError(Problems problems);
    InputError(std::string place, std::string message);

    const Problems& problems() const { return problems_; }

private:
    Problems problems_;
};

/// `designs` and 2 give `designs[2]`.
std::string placeOf(std::string_view list, size_t index);

/// Whether `place` is `outer` or lies within it. Every place lies within the empty one.
bool liesWithin(std::string_view place, std::string_view outer);
/// In quotes, and shortened if it is long.
std::string inQuotes(std::string_view text);

/// The first names in quotes, joined by commas.
std::string quotedList(const Names& names);

/// A sentence that offers the known name nearest to a wrong one, or else lists the known ones.
std::string suggestion(std::string_view wrong, const Names& known);

/// "a hazard ratio", "an odds ratio".
std::string withArticle(const std::string& noun);

/// "1 row", "2 rows".
std::string counted(size_t count, std::string_view noun);

} // namespace evenhand
