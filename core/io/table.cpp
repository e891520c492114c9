#include "core/io/table.h"

#include "core/io/cell_text.h"
#include "core/io/files.h"
#include "core/io/table_builder.h"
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

const Names& tableSuffixes() {
    static const Names suffixes{"csv", "tsv", "txt", "xlsx", "xlsm", "sas7bdat", "xpt", "sav", "zsav", "dta"};
    return suffixes;
}

bool isWorkbook(const std::string& path) {
    return contains({"xlsx", "xlsm"}, suffixOf(path));
}

Table readTable(const std::string& path, const std::string& sheet, const ReadProgress& progress) {
    std::optional<Table> table =
        isWorkbook(path) ? readWorkbook(path, sheet, progress) : readStatisticalFile(path, suffixOf(path), progress);
    if (!table) {
        table = readDelimitedText(path, progress);
    }
    if (table->rows() == 0) {
        throw InputError(path, "The file has no rows of data. It needs a header row, then one row per patient.");
    }
    return std::move(*table);
}

} // namespace evenhand
