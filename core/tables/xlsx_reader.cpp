#include "core/tables/cell_text.h"
#include "core/tables/spreadsheet.h"
#include "core/tables/workbook_styles.h"
#include "core/tables/zipped_xml.h"

#include <QDir>
#include <QRegularExpression>
#include <QUrl>
#include <fmt/format.h>

#include <algorithm>

// The parts and elements are those of SpreadsheetML (ECMA-376).
namespace evenhand {
namespace {

struct Sheet {
    std::string name;
    QString part;
};

/// Joins the runs of a string, and leaves out its phonetic guide.
QString richTextOf(QXmlStreamReader& xml) {
    QString text;
    for (int depth = 1; depth > 0 && !xml.atEnd();) {
        if (!xml.readNextStartElement()) {
            --depth;
        } else if (xml.name() == u"t") {
            text += xml.readElementText();
        } else if (xml.name() == u"r") {
            ++depth;
        } else {
            xml.skipCurrentElement();
        }
    }
    return text;
}

/// A workbook may write any character as _xHHHH_. An underscore that would start such an escape is _x005F_.
std::string unescaped(const QString& text) {
    if (!text.contains(u"_x")) {
        return text.toStdString();
    }
    static const QRegularExpression escape("_x([0-9A-Fa-f]{4})_");
    QString plain;
    qsizetype copied = 0;
    for (const QRegularExpressionMatch& match : escape.globalMatch(text)) {
        plain += QStringView(text).sliced(copied, match.capturedStart() - copied);
        const QChar character(match.capturedView(1).toUShort(nullptr, 16));
        if (character != u'\r' && !character.isNull()) {
            plain += character;
        }
        copied = match.capturedEnd();
    }
    return (plain + text.sliced(copied)).toStdString();
}

/// "C7" gives 2.
size_t columnIndexOf(QStringView reference) {
    size_t number = 0;
    for (const QChar letter : reference) {
        if (letter >= u'A' && letter <= u'Z' && number <= Spreadsheet::mostColumns) {
            number = 26 * number + static_cast<size_t>(letter.unicode() - u'A') + 1;
        }
    }
    return number - 1;
}

bool isTrue(const QString& value) {
    return value == "1" || value == "true";
}

/// The part that a relationship points to. `folder` is that of the part which has the relationship.
QString targetOf(const QXmlStreamReader& relationship, const QString& folder) {
    const QString target = QUrl::fromPercentEncoding(attributeOf(relationship, u"Target").toUtf8()).replace('\\', '/');
    return QDir::cleanPath(target.startsWith('/') ? target : folder + "/" + target);
}

QString mainPartOf(const ZippedXml& zip) {
    const char* const relationships = "_rels/.rels";
    QString part = "/xl/workbook.xml";
    if (zip.has(relationships)) {
        zip.forEachElement(relationships, [&part](const QXmlStreamReader& xml) {
            if (attributeOf(xml, u"Type").endsWith("/officeDocument")) {
                part = targetOf(xml, "");
            }
            return true;
        });
    }
    return part;
}

class XlsxWorkbook final : public Spreadsheet {
public:
    explicit XlsxWorkbook(const std::string& file) : Spreadsheet(file), zip_(file) {
        std::map<QString, QString> worksheets;
        const QString mainPart = mainPartOf(zip_);
        const QString folder = mainPart.section('/', 0, -2);
        zip_.forEachElement(folder + "/_rels/" + mainPart.section('/', -1) + ".rels", [&](QXmlStreamReader& xml) {
            const QString type = attributeOf(xml, u"Type");
            const QString part = targetOf(xml, folder);
            if (type.endsWith("/worksheet")) {
                worksheets[attributeOf(xml, u"Id")] = part;
            } else if (type.endsWith("/sharedStrings")) {
                stringsPart_ = part;
            } else if (type.endsWith("/styles")) {
                stylesPart_ = part;
            }
            return true;
        });
        zip_.forEachElement(mainPart, [&](QXmlStreamReader& xml) {
            if (xml.name() == u"workbookPr" && isTrue(attributeOf(xml, u"date1904"))) {
                calendar = excel1904Calendar;
            }
            const auto found = worksheets.find(attributeOf(xml, u"id"));
            if (xml.name() == u"sheet" && found != worksheets.end() && holdsValues(found->second)) {
                sheets_.push_back({unescaped(attributeOf(xml, u"name")), found->second});
            }
            return true;
        });
    }

    Names sheets() const override { return namesOf(sheets_); }

    void visitRows(size_t sheet, const ReadProgress& progress, const RowVisitor& visit) override {
        if (!stringsPart_.isEmpty() && strings_.empty()) {
            zip_.forEachElement(
                stringsPart_,
                [this](QXmlStreamReader& xml) {
                    if (xml.name() == u"si") {
                        strings_.push_back(unescaped(richTextOf(xml)));
                    }
                    return true;
                },
                [&progress](double) { progress(0); });
        }
        if (!stylesPart_.isEmpty()) {
            dateStyles_ = dateStylesIn(zip_, stylesPart_);
        }
        Record record;
        zip_.forEachElement(
            sheets_[sheet].part,
            [&](QXmlStreamReader& xml) {
                if (xml.name() == u"row") {
                    record = {.line = std::max(attributeOf(xml, u"r").toUInt(), record.line + 1)};
                    while (xml.readNextStartElement()) {
                        xml.name() == u"c" ? readCell(xml, record) : xml.skipCurrentElement();
                    }
                    if (record.filled() > 0) {
                        visit(record);
                    }
                } else if (xml.name() == u"mergeCell") {
                    merges.push_back(mergedCellsAt(attributeOf(xml, u"ref")));
                }
                return true;
            },
            progress);
    }

private:
    static MergedCells mergedCellsAt(const QString& range) {
        const auto lineOf = [](QString cell) {
            return cell.removeIf([](QChar one) { return one.isLetter(); }).toUInt();
        };
        const QString first = range.section(':', 0, 0);
        return {columnIndexOf(first), lineOf(first), lineOf(range.section(':', 1))};
    }

    bool holdsValues(const QString& part) const {
        bool found = false;
        zip_.forEachElement(part, [&found](QXmlStreamReader& xml) {
            found = xml.name() == u"v" || xml.name() == u"is";
            return !found;
        });
        return found;
    }

    void readCell(QXmlStreamReader& xml, Record& record) {
        const QString reference = attributeOf(xml, u"r");
        const QString type = attributeOf(xml, u"t");
        const size_t style = attributeOf(xml, u"s").toUInt();
        const size_t column = reference.isEmpty() ? record.cells.size() : columnIndexOf(reference);
        if (column < record.cells.size()) {
            failAsDamagedWorkbook(path, fmt::format("a cell of row {} is out of place", record.line));
        }
        QString value;
        bool hasFormula = false;
        while (xml.readNextStartElement()) {
            hasFormula = hasFormula || xml.name() == u"f";
            if (xml.name() == u"v" || xml.name() == u"is") {
                value = xml.name() == u"v" ? xml.readElementText() : richTextOf(xml);
            } else {
                xml.skipCurrentElement();
            }
        }
        formulasWithoutResult += hasFormula && value.isEmpty() && type != "str" ? 1 : 0;
        setCell(record, column, value.isEmpty() ? textCell("") : interpret(value, type, style));
    }

    Cell interpret(const QString& value, const QString& type, size_t style) const {
        if (type == "s") {
            bool isIndex = false;
            const size_t index = value.toUInt(&isIndex);
            if (!isIndex || index >= strings_.size()) {
                failAsDamagedWorkbook(path, "a cell's text is missing from it");
            }
            return textCell(strings_[index]);
        }
        if (type == "b") {
            return truthCell(isTrue(value));
        }
        if (type == "e") {
            return errorCell();
        }
        const std::string text = unescaped(value);
        const auto number = type.isEmpty() || type == "n" ? parseNumber(trimmed(text)) : std::nullopt;
        return number ? numberCell(*number, style < dateStyles_.size() && dateStyles_[style]) : textCell(text);
    }

    ZippedXml zip_;
    std::vector<Sheet> sheets_; ///< Those that are not empty.
    QString stringsPart_;
    QString stylesPart_;
    Names strings_;
    std::vector<bool> dateStyles_;
};

} // namespace

std::unique_ptr<DataFile> openXlsx(const std::string& path) {
    return std::make_unique<XlsxWorkbook>(path);
}

} // namespace evenhand
