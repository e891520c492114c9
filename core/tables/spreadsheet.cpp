#include "core/tables/spreadsheet.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace evenhand {
namespace {

/// Finds the header among the sampled rows, unless it is stated, and adds the rows below it.
TableBuilder startTable(Table& table, const std::vector<Record>& sample, const TableOptions& options) {
    auto header = sample.begin();
    if (!options.headerRow) {
        const size_t mostFilled = std::ranges::max_element(sample, {}, &Record::filled)->filled();
        header = std::ranges::find_if(sample, [mostFilled](const Record& row) { return !row.isTitle(mostFilled); });
        header = header == sample.end() ? sample.begin() : header;
    }
    if (header != sample.begin()) {
        table.notes.push_back(noteOnSkippedTitle(*header));
    }
    Record names = *header;
    while (names.cells.back().empty()) {
        names.cells.pop_back();
    }
    TableBuilder builder(table, names);
    std::for_each(header + 1, sample.end(), [&builder](const Record& row) { builder.add(row); });
    return builder;
}

} // namespace

Table Spreadsheet::read(size_t sheet, const TableOptions& options, const ReadProgress& progress) {
    merges.clear();
    formulasWithoutResult = 0;
    Table table{.path = path, .kind = TableKind::Sheet, .calendar = calendar};
    std::vector<Record> sample;
    std::optional<TableBuilder> builder;
    size_t rowsBelowLast = 0;
    visitRows(sheet, progress, [&](const Record& row) {
        if (options.lastRow && std::cmp_greater(row.line, *options.lastRow)) {
            ++rowsBelowLast;
        } else if (sample.size() == sampledRows) {
            (builder ? *builder : builder.emplace(startTable(table, sample, options))).add(row);
        } else if (std::cmp_greater_equal(row.line, options.headerRow.value_or(0))) {
            sample.push_back(row);
        }
    });
    if (options.headerRow && (sample.empty() || std::cmp_not_equal(sample.front().line, *options.headerRow))) {
        failAsBlankHeader(path, *options.headerRow);
    }
    if (!sample.empty()) {
        TableBuilder& started = builder ? *builder : builder.emplace(startTable(table, sample, options));
        fillMergedCells(table);
        started.finish();
    }
    if (rowsBelowLast > 0) {
        table.notes.push_back(noteOnLastRow(*options.lastRow, rowsBelowLast));
    }
    if (formulasWithoutResult > 0) {
        table.notes.push_back(fmt::format("Warning: the workbook holds no result for {}, now read as missing. Open it "
                                          "in a spreadsheet and save it again.",
                                          counted(formulasWithoutResult, "formula")));
    }
    return table;
}

Spreadsheet::Cell Spreadsheet::textCell(std::string_view text) {
    return {std::string(trimmed(text)), Column::notStored};
}

Spreadsheet::Cell Spreadsheet::numberCell(double number, bool showsDate) const {
    if (!std::isfinite(number)) {
        return errorCell();
    }
    if (showsDate) {
        return textCell(calendar.textOf(number));
    }
    // A spreadsheet shows and compares 15 digits, so its 0.7 − 0.4 is not below 0.3.
    constexpr int shownDigits = 15;
    std::string text = fmt::to_string(number);
    if (text.size() > shownDigits && number != std::floor(number)) {
        number = toDigits(number, shownDigits);
        text = fmt::to_string(number);
    }
    return {std::move(text), number};
}

void Spreadsheet::setCell(Record& record, size_t column, Cell cell) {
    if (column >= mostColumns) {
        failAsDamagedWorkbook(path, fmt::format("a cell of row {} is out of place", record.line));
    }
    const size_t width = std::max(record.cells.size(), column + 1);
    countBytes(width - record.cells.size() + cell.first.size());
    record.cells.resize(width);
    record.stored.resize(width, Column::notStored);
    std::tie(record.cells[column], record.stored[column]) = std::move(cell);
}

void Spreadsheet::countBytes(size_t bytes) {
    if ((bytes_ += bytes) > limits::tableBytes) {
        failAsTooLargeWorkbook(path);
    }
}

/// The table must still have all the sheet's columns.
void Spreadsheet::fillMergedCells(Table& table) const {
    size_t filled = 0;
    for (const auto& [column, firstLine, lastLine] : merges) {
        const auto first = std::ranges::lower_bound(table.lines, firstLine);
        if (column >= table.columns.size() || first == table.lines.end() || *first != firstLine) {
            continue;
        }
        const auto count = std::upper_bound(first + 1, table.lines.end(), lastLine) - first - 1;
        if ((filled += static_cast<size_t>(count)) > table.rows() * table.columns.size()) {
            failAsDamagedWorkbook(path, "its merged cells overlap");
        }
        Column& merged = table.columns[column];
        const auto top = first - table.lines.begin();
        std::fill_n(merged.codes.begin() + top + 1, count, merged.codes[static_cast<size_t>(top)]);
        merged.continuesMerge.resize(table.rows());
        std::fill_n(merged.continuesMerge.begin() + top + 1, count, true);
    }
    if (filled > 0) {
        table.notes.emplace_back("A cell that is merged over several rows gives its value to each of them.");
    }
}

void failAsDamagedWorkbook(const std::string& path, const std::string& cause) {
    throw InputError(path, fmt::format("This cannot be read as a workbook: {}. Save it again as .xlsx or CSV.", cause));
}

void failAsLockedWorkbook(const std::string& path) {
    throw InputError(path,
                     "This workbook is locked by a password. Open it in a spreadsheet, and save a copy with none.");
}

void failAsTooLargeWorkbook(const std::string& path) {
    throw InputError(path, fmt::format("The workbook unpacks to more than the limit of {} MB. Save the sheet that you "
                                       "need as CSV.",
                                       limits::unpackedBytes / 1'000'000));
}

} // namespace evenhand
