#include "core/tables/cell_text.h"
#include "core/tables/spreadsheet.h"
#include "core/tables/zipped_xml.h"

#include <algorithm>
#include <utility>

#include <QRegularExpression>

// The elements are those of OpenDocument 1.3, part 3.
namespace evenhand {
namespace {

const char* const odsContent = "content.xml";

/// An attribute that counts repeats or spans: 1 if it is absent.
std::uint32_t countIn(const QXmlStreamReader& xml, QStringView name) {
    constexpr std::uint32_t mostRows = 1U << 24U;
    return std::clamp(attributeOf(xml, name).toUInt(), 1U, mostRows);
}

/// Reads to the end of a cell, and joins its paragraphs. Comments and drawings are left out.
QString paragraphsOf(QXmlStreamReader& xml) {
    constexpr std::uint32_t mostSpaces = 100;
    QString text;
    for (int depth = 1; depth > 0 && !xml.atEnd();) {
        const QXmlStreamReader::TokenType token = xml.readNext();
        if (token == QXmlStreamReader::StartElement && depth == 1 && xml.name() != u"p") {
            xml.skipCurrentElement();
        } else if (token == QXmlStreamReader::StartElement) {
            if (xml.name() == u"p" || xml.name() == u"line-break") {
                text += u'\n';
            } else if (xml.name() == u"s" || xml.name() == u"tab") {
                text += QString(std::min(countIn(xml, u"c"), mostSpaces), u' ');
            }
            ++depth;
        } else if (token == QXmlStreamReader::EndElement) {
            --depth;
        } else if (token == QXmlStreamReader::Characters && depth > 1) {
            text += xml.text();
        }
    }
    return text;
}

/// Older programs store an error as the number 0, or as its date, and show only in the text that it is one. That text
/// is in the user's language, as in #N/A, #WERT! or Err:502.
bool showsError(const QString& text) {
    static const QRegularExpression error(R"(^(#\p{L}|\p{L}+ ?: ?[57]\d\d$))");
    return text.trimmed().contains(error);
}

bool isLocked(const ZippedXml& zip) {
    const char* const manifest = "META-INF/manifest.xml";
    bool found = false;
    if (zip.has(manifest)) {
        zip.forEachElement(manifest, [&found](const QXmlStreamReader& xml) {
            found = xml.name() == u"encryption-data";
            return !found;
        });
    }
    return found;
}

class OdsWorkbook final : public Spreadsheet {
public:
    explicit OdsWorkbook(const std::string& file) : Spreadsheet(file), zip_(file) {
        if (isLocked(zip_)) {
            failAsLockedWorkbook(file);
        }
        size_t tables = 0;
        std::optional<std::string> emptySoFar;
        zip_.forEachElement(odsContent, [&](QXmlStreamReader& xml) {
            if (xml.name() == u"table") {
                ++tables;
                emptySoFar = attributeOf(xml, u"name").toStdString();
            } else if (xml.name() == u"table-cell") {
                if (emptySoFar && !readCell(xml).first.empty()) {
                    names_.push_back(*std::exchange(emptySoFar, std::nullopt));
                    positions_.push_back(tables);
                } else if (xml.isStartElement()) {
                    xml.skipCurrentElement();
                }
            }
            return true;
        });
    }

    Names sheets() const override { return names_; }

    void visitRows(size_t sheet, const ReadProgress& progress, const RowVisitor& visit) override {
        size_t tables = 0;
        size_t line = 1;
        const auto onElement = [&](QXmlStreamReader& xml) {
            if (xml.name() == u"table") {
                ++tables;
            } else if (xml.name() == u"table-row" && tables != positions_[sheet]) {
                xml.skipCurrentElement();
            } else if (xml.name() == u"table-row") {
                const std::uint32_t repeats = countIn(xml, u"number-rows-repeated");
                if (line + repeats > UINT32_MAX) {
                    failAsTooLargeWorkbook(path);
                }
                visitRepeated(readRow(xml, static_cast<std::uint32_t>(line)), repeats, visit);
                line += repeats;
            }
            return true;
        };
        zip_.forEachElement(odsContent, onElement, progress);
    }

private:
    void visitRepeated(Record record, std::uint32_t repeats, const RowVisitor& visit) {
        if (record.filled() == 0) {
            return;
        }
        for (const std::string& cell : record.cells) {
            countBytes((repeats - 1) * (cell.size() + sizeof(std::uint64_t)));
        }
        for (std::uint32_t repeat = 0; repeat < repeats; ++repeat, ++record.line) {
            visit(record);
        }
    }

    Record readRow(QXmlStreamReader& xml, std::uint32_t line) {
        Record record{.line = line};
        size_t column = 0;
        while (xml.readNextStartElement()) {
            const std::uint32_t repeats = countIn(xml, u"number-columns-repeated");
            if (const std::uint32_t spanned = countIn(xml, u"number-rows-spanned"); spanned > 1) {
                merges.push_back({column, line, line + spanned - 1});
            }
            const Cell cell = readCell(xml);
            for (size_t repeat = 0; repeat < repeats && !cell.first.empty(); ++repeat) {
                setCell(record, column + repeat, cell);
            }
            column += repeats;
        }
        return record;
    }

    Cell readCell(QXmlStreamReader& xml) {
        const QString type = attributeOf(xml, u"value-type");
        const QString value = attributeOf(xml, u"value");
        QString date = attributeOf(xml, u"date-value");
        const bool isTrue = attributeOf(xml, u"boolean-value") == "true";
        const bool isError = xml.attributes().value("calcext:value-type") == u"error";
        const bool hasFormula = !attributeOf(xml, u"formula").isEmpty();
        const QString storedText = attributeOf(xml, u"string-value");
        const QString shown = paragraphsOf(xml);
        const bool mayHideError = type != "string" && (value.isEmpty() ? hasFormula : value.toDouble() == 0);
        if (isError || (mayHideError && showsError(shown))) {
            return errorCell();
        }
        if (type == "boolean") {
            return truthCell(isTrue);
        }
        if (type == "date") {
            return textCell(date.remove("T00:00:00").replace(u'T', u' ').toStdString());
        }
        if (const auto number = parseNumber(value.toStdString()); number && type != "string") {
            return numberCell(*number, false);
        }
        formulasWithoutResult += hasFormula && type.isEmpty() && shown.isEmpty() ? 1 : 0;
        return textCell((storedText.isEmpty() ? shown : storedText).toStdString());
    }

    ZippedXml zip_;
    Names names_;                   ///< Of the sheets that are not empty.
    std::vector<size_t> positions_; ///< Of each among all the file's tables, from 1.
};

} // namespace

std::unique_ptr<DataFile> openOds(const std::string& path) {
    return std::make_unique<OdsWorkbook>(path);
}

} // namespace evenhand
