#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/base/unpacking.h"
#include "core/tables/cell_text.h"
#include "core/tables/data_file.h"
#include "core/tables/r_objects.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace evenhand {
namespace {

/// One column of a data frame, read as its class says.
class RColumn {
public:
    RColumn(const RObject& values, const std::string& path)
        : values_(values), path_(path),
          levels_(values.inherits("factor") ? &values.attribute("levels").texts : nullptr),
          missingCodes_(values.attribute("na_values")), missingRange_(values.attribute("na_range").numbers),
          isLongInteger_(values.inherits("integer64")) {
        if (values.inherits("Date")) {
            calendar_ = rCalendar;
        } else if (values.inherits("POSIXct")) {
            calendar_ = {rCalendar.firstJulianDay, Calendar::secondsPerDay};
        }
    }

    /// The cell's text, and its number if it has one.
    std::pair<std::string, double> cell(size_t row) const {
        if (values_.kind == RObject::Kind::Text) {
            const std::string& text = values_.texts[row];
            return {contains(missingCodes_.texts, text) ? "" : std::string(trimmed(text)), Column::notStored};
        }
        const double number = values_.numbers[row];
        if (isLongInteger_) {
            const auto whole = std::bit_cast<std::int64_t>(number);
            return {whole == INT64_MIN ? "" : fmt::to_string(whole), Column::notStored};
        }
        if (isMissingNumber(number)) {
            return {"", Column::notStored};
        }
        if (levels_) {
            return {levelOf(number), Column::notStored};
        }
        if (calendar_) {
            return {calendar_->textOf(number), Column::notStored};
        }
        if (values_.kind == RObject::Kind::Logical) {
            return {number != 0 ? "TRUE" : "FALSE", Column::notStored};
        }
        return {fmt::to_string(number), std::isfinite(number) ? number : Column::notStored};
    }

    /// Gives the finished column a factor's order of levels, or the value labels of R's package haven.
    void describe(Column& column) const {
        if (levels_) {
            std::map<std::string_view, double> positions;
            for (const std::string& level : *levels_) {
                positions.emplace(trimmed(level), positions.size());
            }
            for (const std::string& cell : column.distinct) {
                column.levelOrder.push_back(positions.contains(cell) ? positions.at(cell) : Column::notStored);
            }
        }
        const RObject& codes = values_.attribute("labels");
        const Names& names = codes.attribute("names").texts;
        std::map<std::string, std::string> labels;
        for (size_t i = 0; i < std::min(names.size(), codes.numbers.size() + codes.texts.size()); ++i) {
            labels[codes.texts.empty() ? fmt::to_string(codes.numbers[i]) : codes.texts[i]] = trimmed(names[i]);
        }
        applyValueLabels(column, labels);
    }

private:
    bool isMissingNumber(double number) const {
        return std::isnan(number) || std::ranges::count(missingCodes_.numbers, number) > 0 ||
               (missingRange_.size() == 2 && number >= missingRange_[0] && number <= missingRange_[1]);
    }

    std::string levelOf(double code) const {
        if (code < 1 || code > static_cast<double>(levels_->size())) {
            throw InputError(path_,
                             "A factor has a value that is none of its levels, so the file is damaged. Save it again.");
        }
        return std::string(trimmed((*levels_)[static_cast<size_t>(code) - 1]));
    }

    const RObject& values_;
    const std::string& path_;
    const Names* levels_;
    const RObject& missingCodes_;
    const Numbers& missingRange_;
    bool isLongInteger_;
    std::optional<Calendar> calendar_;
};

/// Row names 1 to n are stored as NA and −n.
size_t rowCountOf(const RObject& frame) {
    const RObject& names = frame.attribute("row.names");
    if (names.numbers.size() == 2 && std::isnan(names.numbers[0]) && std::abs(names.numbers[1]) <= INT32_MAX) {
        return static_cast<size_t>(std::abs(names.numbers[1]));
    }
    return names.size();
}

class RDataFile final : public DataFile {
public:
    explicit RDataFile(const std::string& path) : path_(path) {
        const RObject::Pointer whole =
            readRObject(unpacked(readBytes(path, limits::tableBytes), limits::tableBytes, path), path);
        if (whole->inherits("data.frame")) {
            frames_.push_back(whole);
            return;
        }
        const Names& names = whole->tags.empty() ? whole->attribute("names").texts : whole->tags;
        for (size_t i = 0; i < std::min(names.size(), whole->items.size()); ++i) {
            if (whole->items[i]->inherits("data.frame")) {
                names_.push_back(names[i]);
                frames_.push_back(whole->items[i]);
            }
        }
        if (frames_.empty()) {
            throw InputError(path, "This R file holds no data frame. Save the patients as one, with a row for each.");
        }
    }

    TableKind kind() const override { return TableKind::Typed; }
    Names sheets() const override { return names_; }

    Table read(size_t sheet, const TableOptions& /*options*/, const ReadProgress& progress) override {
        const RObject& frame = *frames_[sheet];
        const Names& names = frame.attribute("names").texts;
        const size_t rows = rowCountOf(frame);
        Table table{.path = path_, .kind = TableKind::Typed, .calendar = rCalendar};
        Record header;
        std::vector<RColumn> columns;
        Names skipped;
        for (size_t i = 0; i < std::min(names.size(), frame.items.size()); ++i) {
            const RObject& values = *frame.items[i];
            if (values.kind == RObject::Kind::Other || values.kind == RObject::Kind::List || values.size() != rows) {
                skipped.push_back(names[i]);
            } else {
                header.cells.emplace_back(trimmed(names[i]));
                columns.emplace_back(values, path_);
            }
        }
        if (!skipped.empty()) {
            const std::string note =
                fmt::format("Skipped {}, because a list, a matrix or a package's own form is not a plain column.",
                            quotedList(skipped));
            if (columns.empty()) {
                throw InputError(path_, note + " No column is left. In R, save the data frame with write.csv.");
            }
            table.notes.push_back(note);
        }
        requireModestSize(path_, rows, columns.size());
        TableBuilder builder(table, header);
        Record record{Names(columns.size()), 0, Numbers(columns.size())};
        for (size_t row = 0; row < rows && !columns.empty(); ++row) {
            if (record.line++ % rowsPerProgress == 0) {
                progress(static_cast<double>(row) / static_cast<double>(rows));
            }
            for (size_t i = 0; i < columns.size(); ++i) {
                std::tie(record.cells[i], record.stored[i]) = columns[i].cell(row);
            }
            builder.add(record);
        }
        for (size_t i = 0; i < columns.size(); ++i) {
            columns[i].describe(table.columns[i]);
        }
        builder.finish();
        return table;
    }

private:
    std::string path_;
    Names names_; ///< Empty if the file is one data frame.
    std::vector<RObject::Pointer> frames_;
};

} // namespace

std::unique_ptr<DataFile> openRData(const std::string& path) {
    return std::make_unique<RDataFile>(path);
}

} // namespace evenhand
