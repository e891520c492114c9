#include "core/io/table.h"

#include "core/io/cell_text.h"
#include "core/io/files.h"
#include "core/study/problem.h"

#include <fmt/format.h>

namespace evenhand {

const Column& Table::column(const std::string& name, const std::string& place) const {
    std::vector<const Column*> exact;
    std::vector<const Column*> similar;
    for (const Column& candidate : columns) {
        if (matchKey(candidate.name) == matchKey(name)) {
            (candidate.name == name ? exact : similar).push_back(&candidate);
        }
    }
    const std::vector<const Column*>& found = exact.empty() ? similar : exact;
    if (found.empty()) {
        throw InputError(place, fmt::format("{} has no column {}. {}", fileNameOf(path), inQuotes(name),
                                            suggestion(name, namesOf(columns))));
    }
    if (found.size() > 1) {
        throw InputError(place, fmt::format("{} has {} columns named {}. Rename all but one.", fileNameOf(path),
                                            found.size(), inQuotes(name)));
    }
    return *found.front();
}

std::string Table::placeOfCell(size_t row, const Column& column) const {
    return fmt::format("{}, line {}, column {}", fileNameOf(path), lines[row], inQuotes(column.name));
}

} // namespace evenhand
