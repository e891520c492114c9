#include "core/tables/data_file.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

constexpr std::string_view oldWorkbookStart = "\xD0\xCF\x11\xE0";

/// Many programs give the suffix .xls to a newer workbook, a web page or plain text.
std::unique_ptr<DataFile> openNamedXls(const std::string& path) {
    const std::string start = firstBytesOf(path, 1024);
    if (start.starts_with(oldWorkbookStart)) {
        return openXls(path);
    }
    if (start.starts_with("PK\x03\x04")) {
        return openXlsx(path);
    }
    const std::string lowered = matchKey(asUtf8(start));
    for (const char* tag : {"<html", "<table", "<?xml"}) {
        if (lowered.find(tag) != std::string::npos) {
            throw InputError(path, "This is a web page or XML with the name of a workbook. Open it in a spreadsheet, "
                                   "and save it as .xlsx or CSV.");
        }
    }
    return openDelimitedText(path);
}

} // namespace

void DataFile::visitRows(size_t sheet, const ReadProgress& progress, const RowVisitor& visit) {
    const Table table = read(sheet, {}, progress);
    Record record{namesOf(table.columns)};
    visit(record);
    for (size_t row = 0; row < table.rows(); ++row) {
        record.line = table.lines[row];
        for (size_t column = 0; column < table.columns.size(); ++column) {
            record.cells[column] = table.columns[column].cell(row);
        }
        visit(record);
    }
}

const Names& tableSuffixes() {
    static const Names suffixes{"csv", "tsv", "txt", "xlsx", "xlsm",  "sas7bdat", "xpt", "sav", "zsav",
                                "dta", "xls", "ods", "rds",  "rdata", "rda",      "gz",  "bz2", "xz"};
    return suffixes;
}

#ifndef EVENHAND_HAS_READSTAT
std::unique_ptr<DataFile> openStatisticalFile(const std::string& path, const std::string& suffix) {
    if (contains({"sas7bdat", "xpt", "sav", "zsav", "dta"}, suffix)) {
        throw InputError(path, "This build of Evenhand cannot read SAS, SPSS or Stata files. Export the data as CSV or "
                               ".xlsx, or save them from R as .rds.");
    }
    return nullptr;
}
#endif

Names lackingDataFormats() {
    return {
#ifndef EVENHAND_HAS_READSTAT
        "SAS, SPSS and Stata files",
#endif
#ifndef EVENHAND_HAS_OLECF
        "Excel 97-2003 workbooks (.xls)",
#endif
    };
}

std::unique_ptr<DataFile> openDataFile(const std::string& path) {
    const std::string suffix = suffixOf(path);
    if (suffix == "xlsx" || suffix == "xlsm") {
        return firstBytesOf(path, oldWorkbookStart.size()) == oldWorkbookStart ? openXls(path) : openXlsx(path);
    }
    if (suffix == "xls") {
        return openNamedXls(path);
    }
    if (suffix == "ods") {
        return openOds(path);
    }
    if (contains({"rds", "rdata", "rda"}, suffix)) {
        return openRData(path);
    }
    std::unique_ptr<DataFile> statistical = openStatisticalFile(path, suffix);
    return statistical ? std::move(statistical) : openDelimitedText(path);
}

size_t sheetNamed(const DataFile& file, const std::string& name, const std::string& path) {
    const Names sheets = file.sheets();
    const bool isSpreadsheet = file.kind() == TableKind::Sheet;
    if (isSpreadsheet && sheets.empty()) {
        throw InputError(path, "Every sheet of the workbook is empty. Check that it is the right file.");
    }
    // Other formats ignore a name that they do not need, so that --data may replace a workbook by one of them.
    if (sheets.size() <= 1 && (name.empty() || !isSpreadsheet)) {
        return 0;
    }
    const char* noun = isSpreadsheet ? "sheet" : "data set";
    if (name.empty()) {
        throw InputError("population.sheet", fmt::format("{} has the {}s {}. Name the one that holds the patients.",
                                                         fileNameOf(path), noun, quotedList(sheets)));
    }
    auto found = std::ranges::find(sheets, name);
    if (found == sheets.end()) {
        found = std::ranges::find(sheets, matchKey(name), matchKey);
    }
    if (found == sheets.end()) {
        throw InputError("population.sheet", fmt::format("{} has no data in a {} {}. {}", fileNameOf(path), noun,
                                                         inQuotes(name), suggestion(name, sheets)));
    }
    return static_cast<size_t>(found - sheets.begin());
}

} // namespace evenhand
