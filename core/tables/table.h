#pragma once

#include "core/base/cancellation.h"
#include "core/base/names.h"
#include "core/tables/calendar.h"

#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string_view>

namespace evenhand {

/// A column of text that stores each distinct cell once.
struct Column {
    static constexpr double notStored = std::numeric_limits<double>::quiet_NaN();

    std::string name;
    Names distinct; ///< Trimmed, in order of first appearance.
    std::vector<std::uint32_t> codes;
    /// Per distinct cell, the number that a typed file holds there. The text is then its digits or its value label.
    Numbers stored;
    std::vector<bool> continuesMerge; ///< Per row, whether its cell is merged with the one above. Empty if none is.
    Names unlabelled;   ///< Per distinct cell, the value behind its label. Empty if the column has no labels.
    Numbers levelOrder; ///< Per distinct cell of an R factor, the position of its level. Otherwise empty.
    std::vector<std::uint8_t> missing; ///< Per distinct cell, whether it stands for a missing value.
    bool naIsText = false;             ///< The file itself shows that NA is a value in this column.

    const std::string& cell(size_t row) const { return distinct[codes[row]]; }
    bool isMissingIn(size_t row) const { return missing[codes[row]] != 0; }
};

enum class TableKind {
    Text,
    Sheet,
    Typed, ///< From SAS, SPSS, Stata or R, which mark their own names and missing values, and hold no totals.
};

/// What the user says about a file, where the reader would otherwise decide.
struct TableOptions {
    std::string sheet; ///< Or a data set of a SAS transport file, or a data frame of an R workspace.
    std::optional<int> headerRow;
    std::optional<int> lastRow;
    std::optional<Names> missingValues;
    std::map<std::string, Names> missingByColumn; ///< These columns have their own, in place of the usual ones.
    Names wantedColumns;                          ///< If no sheet is named, the one that has all of these is read.
    bool operator==(const TableOptions&) const = default;
};

/// A data file as it was read, before any column has a meaning.
struct Table {
    std::string path;
    std::vector<Column> columns;
    std::vector<std::uint32_t> lines; ///< Where each row starts in the file.
    std::uint32_t headerLine = 0;
    TableKind kind = TableKind::Text;
    char delimiter = 0;                      ///< Only of text.
    Calendar calendar = sasAndStataCalendar; ///< For dates that are stored as plain numbers.
    bool sheetWasFound = false;              ///< By the wanted columns.
    Names notes;                             ///< What the reader decided or skipped.

    /// Changes with any name or cell, but not with the file's encoding, separator or line ends.
    std::string fingerprint;

    size_t rows() const { return lines.size(); }

    /// Letter case is ignored unless it tells two columns apart. A failure is reported at `place`.
    const Column& column(const std::string& name, const std::string& place) const;

    std::string placeOfCell(size_t row, const Column& column) const;
};

/// Called regularly with the share of the file that has been read. It may throw to stop the reading.
using ReadProgress = std::function<void(double share)>;

inline ReadProgress stoppedBy(const Cancellation& cancellation) {
    return [cancellation](double) { cancellation.throwIfRequested(); };
}

/// Reads a spreadsheet or a SAS, SPSS, Stata or R file by its suffix, and anything else as delimited text. Finds the
/// encoding, the delimiter and the header; skips empty rows, titles and totals.
Table readTable(
    const std::string& path, const TableOptions& options = {}, const ReadProgress& progress = [](double) {});

/// As `readTable`, but the last table is kept and shared until its file changes. Any thread may call it.
std::shared_ptr<const Table> sharedTable(const std::string& path, const TableOptions& options,
                                         const ReadProgress& progress);

/// The sheets, data sets or data frames that hold data. None if the format has no such parts.
Names sheetsOf(const std::string& path);

/// In lower case and without the dot.
const Names& tableSuffixes();

} // namespace evenhand
