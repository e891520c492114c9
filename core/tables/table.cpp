#include "core/tables/table.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/random_stream.h"
#include "core/tables/cell_text.h"
#include "core/tables/data_file.h"
#include "core/tables/missing_values.h"
#include "core/tables/summary_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

namespace evenhand {
namespace {

std::string fingerprintOf(const Table& table) {
    std::uint64_t hash = 0;
    const auto add = [&hash](std::uint64_t word) { hash = (std::rotl(hash, 23) ^ word) * 0x9E3779B97F4A7C15U; };
    for (const Column& column : table.columns) {
        add(stableHash(column.name));
        for (const std::string& cell : column.distinct) {
            add(stableHash(cell));
        }
        std::ranges::for_each(column.codes, add);
    }
    return fmt::format("{:016x}", hash);
}

bool hasColumns(const Table& table, const Names& wanted) {
    const Names names = namesOf(table.columns);
    return std::ranges::all_of(wanted, [&names](const std::string& name) { return matchesAny(name, names); });
}

/// Other sheets may hold notes or a list of the variables. Empty unless exactly one has all the wanted columns.
std::optional<Table> readSheetWithColumns(DataFile& file, const TableOptions& options, const ReadProgress& progress) {
    const Names sheets = file.sheets();
    std::optional<Table> found;
    for (size_t sheet = 0; sheet < sheets.size(); ++sheet) {
        Table table;
        try {
            table = file.read(sheet, options, progress);
        } catch (const InputError&) {
            continue; // A sheet of notes need not be a table.
        }
        if (table.rows() == 0 || !hasColumns(table, options.wantedColumns)) {
            continue;
        }
        if (found) {
            return std::nullopt;
        }
        table.sheetWasFound = true;
        table.notes.push_back(fmt::format(
            "The patients come from {}, the only part of the file with the study's columns.", inQuotes(sheets[sheet])));
        found = std::move(table);
    }
    return found;
}

} // namespace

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

Names sheetsOf(const std::string& path) {
    return openDataFile(path)->sheets();
}

Table readTable(const std::string& path, const TableOptions& options, const ReadProgress& progress) {
    const std::unique_ptr<DataFile> file = openDataFile(path);
    std::optional<Table> table;
    if (options.sheet.empty() && file->sheets().size() > 1 && !options.wantedColumns.empty()) {
        table = readSheetWithColumns(*file, options, progress);
    }
    if (!table) {
        table = file->read(sheetNamed(*file, options.sheet, path), options, progress);
    }
    if (table->rows() == 0) {
        throw InputError(path, "The file has no rows of data. It needs a header row, then one row per patient.");
    }
    if (table->kind != TableKind::Typed) {
        skipRowOfUnits(*table);
        if (!options.lastRow) {
            skipTotals(*table);
        }
    } else if (options.headerRow || options.lastRow) {
        table->notes.emplace_back("The header row and the last row are ignored, because this format states its own.");
    }
    markMissingValues(*table, options);
    table->fingerprint = fingerprintOf(*table);
    return std::move(*table);
}

std::shared_ptr<const Table> sharedTable(const std::string& path, const TableOptions& options,
                                         const ReadProgress& progress) {
    struct Kept {
        Names file;
        TableOptions options;
        std::shared_ptr<const Table> table;
    };
    static std::mutex mutex;
    static Kept last;
    const Names file{path, fileStamp(path)};
    if (const std::scoped_lock lock(mutex); last.file == file) {
        if (!last.table->sheetWasFound) {
            // The wanted columns did not choose the sheet, so they must not prevent reuse.
            last.options.wantedColumns = options.wantedColumns;
        }
        if (last.options == options) {
            return last.table;
        }
    }
    auto table = std::make_shared<const Table>(readTable(path, options, progress));
    // A file that was just written is not cached, because a second write might not change its time stamp.
    if (!isJustWritten(path)) {
        const std::scoped_lock lock(mutex);
        last = {file, options, table};
    }
    return table;
}

} // namespace evenhand
