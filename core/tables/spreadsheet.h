#pragma once

#include "core/tables/data_file.h"

namespace evenhand {

/// What the formats of spreadsheets share. Each supplies `sheets` and `visitRows`, and this makes the table from them.
class Spreadsheet : public DataFile {
public:
    static constexpr size_t mostColumns = 16'384;

    TableKind kind() const final { return TableKind::Sheet; }
    Table read(size_t sheet, const TableOptions& options, const ReadProgress& progress) final;

protected:
    /// A cell's text, and its number if it has one.
    using Cell = std::pair<std::string, double>;

    /// Cells of one column that show as one, with the value of the first.
    struct MergedCells {
        size_t column = 0;
        std::uint32_t firstLine = 0;
        std::uint32_t lastLine = 0;
    };

    explicit Spreadsheet(std::string file) : path(std::move(file)) {}

    static Cell textCell(std::string_view text);
    static Cell errorCell() { return textCell("#N/A"); }
    static Cell truthCell(bool value) { return textCell(value ? "TRUE" : "FALSE"); }
    Cell numberCell(double number, bool showsDate) const;

    /// Empty cells and repeated text are small in the file but not in memory, so they count towards the size limit.
    void setCell(Record& record, size_t column, Cell cell);
    void countBytes(size_t bytes);

    std::string path;
    Calendar calendar = excelCalendar;
    std::vector<MergedCells> merges; ///< Of the sheet that was visited last.
    size_t formulasWithoutResult = 0;

private:
    void fillMergedCells(Table& table) const;

    size_t bytes_ = 0;
};

[[noreturn]] void failAsDamagedWorkbook(const std::string& path, const std::string& cause);
[[noreturn]] void failAsLockedWorkbook(const std::string& path);
[[noreturn]] void failAsTooLargeWorkbook(const std::string& path);

} // namespace evenhand
