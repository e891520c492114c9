#pragma once

#include "core/study/study.h"

#include <string_view>

namespace evenhand {

/// A column of text that stores each distinct cell once.
struct Column {
    std::string name;
    Names distinct; ///< Trimmed, in order of first appearance.
    std::vector<std::uint32_t> codes;

    const std::string& cell(size_t row) const { return distinct[codes[row]]; }
};

/// A data file as it was read, before any column has a meaning.
struct Table {
    std::string path;
    std::vector<Column> columns;
    std::vector<std::uint32_t> lines; ///< Where each row starts in the file.
    char delimiter = ',';
    Names notes; ///< What the reader decided or skipped.

    size_t rows() const { return lines.size(); }

    /// Letter case is ignored unless it tells two columns apart. A failure is reported at `place`.
    const Column& column(const std::string& name, const std::string& place) const;

    std::string placeOfCell(size_t row, const Column& column) const;
};

/// Reads delimited text. Finds the encoding, the delimiter and the header; skips empty rows and title rows.
Table readTable(const std::string& path);

} // namespace evenhand
