#include "core/tables/biff_records.h"
#include "core/tables/spreadsheet.h"
#include "core/tables/workbook_styles.h"

#include <bit>

// The records are those of Microsoft's specification [MS-XLS].
namespace evenhand {
namespace {

enum class BiffType : std::uint16_t {
    Formula = 0x0006,
    EndOfPart = 0x000A,
    Date1904 = 0x0022,
    FilePassword = 0x002F,
    SheetEntry = 0x0085,
    ShortNumbers = 0x00BD,
    CellStyle = 0x00E0,
    MergedCells = 0x00E5,
    SharedStrings = 0x00FC,
    SharedLabel = 0x00FD,
    Number = 0x0203,
    Label = 0x0204,
    TruthOrError = 0x0205,
    FormulaText = 0x0207,
    ShortNumber = 0x027E,
    NumberFormat = 0x041E,
    StartOfPart = 0x0809,
};

/// An "RK" number: a whole number or the leading bits of a double, perhaps times 100.
double shortNumberOf(std::uint32_t bits) {
    const bool isHundredfold = (bits & 1U) != 0;
    const bool isWhole = (bits & 2U) != 0;
    const double number =
        isWhole ? static_cast<std::int32_t>(bits) >> 2 : std::bit_cast<double>(std::uint64_t{bits & ~3U} << 32U);
    return isHundredfold ? number / 100 : number;
}

class XlsWorkbook final : public Spreadsheet {
public:
    explicit XlsWorkbook(const std::string& file) : Spreadsheet(file), stream_(workbookStreamOf(file)) {
        visitPart(0, [this](BiffRecord& record) { readGlobal(record); });
        std::erase_if(sheets_, [this](const XlsSheet& sheet) { return !holdsValues(sheet); });
    }

    Names sheets() const override { return namesOf(sheets_); }

    void visitRows(size_t sheet, const ReadProgress& progress, const RowVisitor& visit) override {
        rows_.clear();
        size_t records = 0;
        visitPart(sheets_[sheet].offset, [&](BiffRecord& record) {
            if (records++ % rowsPerProgress == 0) {
                progress(static_cast<double>(rows_.size()) / mostRows);
            }
            readCells(record);
        });
        for (const auto& [line, row] : rows_) {
            if (row.filled() > 0) {
                visit(row);
            }
        }
    }

private:
    static constexpr double mostRows = 65'536;
    static constexpr size_t mostXlsColumns = 256;

    struct XlsSheet {
        std::string name;
        size_t offset;
    };

    struct CellPlace {
        std::uint32_t line = 0;
        size_t column = 0;
    };

    /// Visits the records of the workbook's globals or of one sheet, but not those of a chart within it.
    void visitPart(size_t offset, const std::function<void(BiffRecord&)>& visit) {
        constexpr std::uint16_t excel97 = 0x0600;
        std::string_view rest = std::string_view(stream_).substr(std::min(offset, stream_.size()));
        BiffRecord start(rest, path);
        if (BiffType{start.type()} != BiffType::StartOfPart || start.word() != excel97) {
            failAsDamagedWorkbook(path, "it is damaged, or older than Excel 97");
        }
        for (int depth = 1; depth > 0;) {
            BiffRecord record(rest, path);
            countBytes(1); // Sheets that share their records could otherwise take very long.
            if (BiffType{record.type()} == BiffType::StartOfPart) {
                ++depth;
            } else if (BiffType{record.type()} == BiffType::EndOfPart) {
                --depth;
            } else if (depth == 1) {
                visit(record);
            }
        }
    }

    bool holdsValues(const XlsSheet& sheet) {
        bool found = false;
        visitPart(sheet.offset, [&found](const BiffRecord& record) {
            // Every table has a heading, which is text.
            found =
                found || BiffType{record.type()} == BiffType::SharedLabel || BiffType{record.type()} == BiffType::Label;
        });
        return found;
    }

    void readGlobal(BiffRecord& record) {
        switch (BiffType{record.type()}) {
        case BiffType::FilePassword:
            failAsLockedWorkbook(path);
        case BiffType::Date1904:
            calendar = record.word() != 0 ? excel1904Calendar : excelCalendar;
            break;
        case BiffType::NumberFormat: {
            const int id = record.word();
            ownFormatShowsDate_[id] = showsDate(record.text(record.word()));
            break;
        }
        case BiffType::CellStyle:
            record.word(); // The font.
            formatOfStyle_.push_back(record.word());
            break;
        case BiffType::SheetEntry: {
            const size_t offset = record.doubleWord();
            record.byte(); // Whether it is hidden.
            if (const bool isWorksheet = record.byte() == 0; isWorksheet) {
                sheets_.push_back({record.text(record.byte()).toStdString(), offset});
            }
            break;
        }
        case BiffType::SharedStrings:
            record.quadWord(); // Two counts.
            while (!record.atEnd()) {
                strings_.push_back(record.text(record.word()).toStdString());
            }
            break;
        default:
            break;
        }
    }

    void readCells(BiffRecord& record) {
        switch (const BiffType type{record.type()}) {
        case BiffType::Number:
        case BiffType::ShortNumber:
        case BiffType::SharedLabel:
        case BiffType::Label:
        case BiffType::TruthOrError:
        case BiffType::Formula:
            lastPlace_ = placeIn(record);
            put(lastPlace_, valueIn(record, type));
            break;
        case BiffType::FormulaText:
            put(lastPlace_, textCell(record.text(record.word()).toStdString()));
            break;
        case BiffType::ShortNumbers:
            readShortNumbers(record);
            break;
        case BiffType::MergedCells:
            readMerges(record);
            break;
        default:
            break;
        }
    }

    static CellPlace placeIn(BiffRecord& record) {
        const std::uint32_t line = record.word() + 1U;
        return {line, record.word()};
    }

    Cell valueIn(BiffRecord& record, BiffType type) const {
        const std::uint16_t style = record.word();
        if (type == BiffType::Number) {
            return styledNumber(std::bit_cast<double>(record.quadWord()), style);
        }
        if (type == BiffType::ShortNumber) {
            return styledNumber(shortNumberOf(record.doubleWord()), style);
        }
        if (type == BiffType::Label) {
            return textCell(record.text(record.word()).toStdString());
        }
        if (type == BiffType::TruthOrError) {
            const bool value = record.byte() != 0;
            return record.byte() != 0 ? errorCell() : truthCell(value);
        }
        if (type == BiffType::Formula) {
            return resultOfFormula(record.quadWord(), style);
        }
        const size_t index = record.doubleWord();
        if (index >= strings_.size()) {
            failAsDamagedWorkbook(path, "a cell's text is missing from it");
        }
        return textCell(strings_[index]);
    }

    /// A result that is no number ends in 0xFFFF, and starts with its kind. Text follows in a record of its own.
    Cell resultOfFormula(std::uint64_t bits, std::uint16_t style) const {
        constexpr unsigned truthKind = 1;
        constexpr unsigned errorKind = 2;
        if (bits >> 48U != 0xFFFFU) {
            return styledNumber(std::bit_cast<double>(bits), style);
        }
        const std::uint64_t kind = bits & 0xFFU;
        if (kind == truthKind) {
            return truthCell((bits >> 16U & 0xFFU) != 0);
        }
        return kind == errorKind ? errorCell() : textCell("");
    }

    void readShortNumbers(BiffRecord& record) {
        for (CellPlace place = placeIn(record);; ++place.column) {
            const std::uint16_t style = record.word();
            if (record.atEnd()) {
                return; // That was no style, but the number of the last column.
            }
            put(place, styledNumber(shortNumberOf(record.doubleWord()), style));
        }
    }

    void readMerges(BiffRecord& record) {
        for (size_t count = record.word(); count > 0; --count) {
            const std::uint32_t firstLine = record.word() + 1U;
            const std::uint32_t lastLine = record.word() + 1U;
            merges.push_back({record.word(), firstLine, lastLine});
            record.word(); // The last column.
        }
    }

    Cell styledNumber(double number, std::uint16_t style) const {
        const int format = style < formatOfStyle_.size() ? formatOfStyle_[style] : 0;
        const auto own = ownFormatShowsDate_.find(format);
        return numberCell(number, own == ownFormatShowsDate_.end() ? isBuiltInDateFormat(format) : own->second);
    }

    void put(const CellPlace& place, Cell cell) {
        if (place.line == 0 || place.column >= mostXlsColumns) {
            failAsDamagedWorkbook(path, "a cell is out of place");
        }
        Record& row = rows_[place.line];
        row.line = place.line;
        setCell(row, place.column, std::move(cell));
    }

    std::string stream_;
    std::vector<XlsSheet> sheets_; ///< Those that are not empty.
    Names strings_;
    std::vector<int> formatOfStyle_;
    std::map<int, bool> ownFormatShowsDate_;
    std::map<std::uint32_t, Record> rows_; ///< Cells may come in any order.
    CellPlace lastPlace_;
};

} // namespace

std::unique_ptr<DataFile> openXls(const std::string& path) {
    return std::make_unique<XlsWorkbook>(path);
}

} // namespace evenhand
