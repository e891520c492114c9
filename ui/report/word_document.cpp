#include "core/tables/zipped_xml.h"
#include "ui/report/document.h"
#include "ui/widgets/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace evenhand {
namespace {

// The parts and elements are those of WordprocessingML (ECMA-376).

constexpr const char* xmlDeclaration = R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)";
constexpr const char* openXml = "http://schemas.openxmlformats.org";
constexpr double twipsPerMm = 1440 / mmPerInch;
constexpr double emusPerMm = 36'000;
constexpr std::array wordStyles{"Title", "Heading1", "Heading2", "Normal", "ListBullet", "Caption", "Conclusion"};

std::string xmlText(const QString& text) {
    return withoutControlCharacters(text).toHtmlEscaped().toStdString();
}

std::string wordParagraph(const char* style, const QString& text, const std::string& properties = "",
                          bool bold = false) {
    Names lines;
    for (const QString& line : text.split(QChar::LineSeparator)) {
        lines.push_back(xmlText(line));
    }
    return fmt::format(
        R"(<w:p><w:pPr><w:pStyle w:val="{}"/>{}</w:pPr><w:r>{}<w:t xml:space="preserve">{}</w:t></w:r></w:p>)", style,
        properties, bold ? "<w:rPr><w:b/></w:rPr>" : "",
        fmt::join(lines, R"(</w:t><w:br/><w:t xml:space="preserve">)"));
}

std::string wordStylesPart() {
    const auto style = [](const char* id, const char* name, int halfPoints, int before, int after,
                          const char* first = "", const char* last = "", const char* type = "") {
        return fmt::format(
            R"(<w:style w:type="paragraph" w:styleId="{}"><w:name w:val="{}"/><w:qFormat/><w:pPr>{}<w:spacing w:before="{}" w:after="{}"/>{}</w:pPr>)"
            R"(<w:rPr>{}<w:sz w:val="{}"/></w:rPr></w:style>)",
            id, name, first, before, after, last, type, halfPoints);
    };
    return fmt::format(
               R"({}<w:styles xmlns:w="{}/wordprocessingml/2006/main"><w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>)"
               "</w:rPr></w:rPrDefault></w:docDefaults>",
               xmlDeclaration, openXml) +
           style("Normal", "Normal", 21, 0, 120) + style("Title", "Title", 36, 0, 200, "", "", "<w:b/>") +
           style("Heading1", "heading 1", 28, 320, 120, "<w:keepNext/>", R"(<w:outlineLvl w:val="0"/>)", "<w:b/>") +
           style("Heading2", "heading 2", 23, 240, 80, "<w:keepNext/>", R"(<w:outlineLvl w:val="1"/>)", "<w:b/>") +
           style("ListBullet", "List Bullet", 21, 0, 60, R"(<w:numPr><w:numId w:val="1"/></w:numPr>)") +
           style("Caption", "caption", 18, 200, 100, "<w:keepLines/>") + style("TableText", "Table Text", 17, 20, 20) +
           style("Conclusion", "Conclusion", 24, 0, 120, "", "", "<w:b/>") + "</w:styles>";
}

std::string wordNumberingPart() {
    return fmt::format(
        R"({}<w:numbering xmlns:w="{}/wordprocessingml/2006/main"><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="1"/>)"
        R"(<w:numFmt w:val="bullet"/><w:lvlText w:val="•"/><w:pPr><w:ind w:left="360" w:hanging="240"/></w:pPr></w:lvl></w:abstractNum>)"
        R"(<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>)",
        xmlDeclaration, openXml);
}

/// Word fills in the page number.
std::string wordFooterPart() {
    return fmt::format(
        R"({}<w:ftr xmlns:w="{}/wordprocessingml/2006/main"><w:p><w:pPr><w:pStyle w:val="TableText"/><w:jc w:val="right"/></w:pPr>)"
        R"(<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>)",
        xmlDeclaration, openXml);
}

std::string wordRelationship(const std::string& id, const char* type, const std::string& target) {
    return fmt::format(R"(<Relationship Id="{}" Type="{}/officeDocument/2006/relationships/{}" Target="{}"/>)", id,
                       openXml, type, target);
}

std::string wordRelationshipsPart(const std::string& relationships) {
    return fmt::format(R"({}<Relationships xmlns="{}/package/2006/relationships">{}</Relationships>)", xmlDeclaration,
                       openXml, relationships);
}

std::string wordContentTypesPart() {
    std::string types = fmt::format(
        R"({}<Types xmlns="{}/package/2006/content-types"><Default Extension="png" ContentType="image/png"/>)"
        R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)",
        xmlDeclaration, openXml);
    for (const auto& [part, type] : {std::pair("document", "document.main"), std::pair("styles", "styles"),
                                     std::pair("numbering", "numbering"), std::pair("footer", "footer")}) {
        types += fmt::format(
            R"(<Override PartName="/word/{}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{}+xml"/>)",
            part, type);
    }
    return types + "</Types>";
}

struct WordBody {
    std::string xml;
    std::string relationships = wordRelationship("styles", "styles", "styles.xml") +
                                wordRelationship("numbering", "numbering", "numbering.xml") +
                                wordRelationship("footer", "footer", "footer.xml");
    std::vector<std::pair<std::string, std::string>> pictures;

    void operator()(const Paragraph& paragraph) {
        xml += wordParagraph(wordStyles[paragraph.style], paragraph.text,
                             std::string(paragraph.style == Paragraph::Caption ? "<w:keepNext/>" : "") +
                                 (paragraph.startsPage ? "<w:pageBreakBefore/>" : ""));
    }

    void operator()(const TextTable& table) {
        const Numbers shares = columnSharesOf(table);
        xml +=
            R"(<w:tbl><w:tblPr><w:tblW w:w="0" w:type="auto"/><w:tblBorders><w:top w:val="single" w:sz="6"/><w:bottom w:val="single" w:sz="6"/>)"
            R"(<w:insideH w:val="single" w:sz="2" w:color="BBBBBB"/></w:tblBorders><w:tblLayout w:type="fixed"/>)"
            R"(<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>)";
        for (const double share : shares) {
            xml += fmt::format(R"(<w:gridCol w:w="{:.0f}"/>)", share * Document::textWidthMm * twipsPerMm);
        }
        xml += "</w:tblGrid>";
        for (qsizetype row = 0; row < table.rows.size(); ++row) {
            xml += fmt::format("<w:tr><w:trPr><w:cantSplit/>{}</w:trPr>", row == 0 ? "<w:tblHeader/>" : "");
            for (qsizetype column = 0; column < std::ssize(shares); ++column) {
                const std::string properties = std::string(row + 1 < table.rows.size() ? "<w:keepNext/>" : "") +
                                               (table.holdsNumbers(column) ? R"(<w:jc w:val="right"/>)" : "");
                xml += "<w:tc>" + wordParagraph("TableText", table.rows[row].value(column), properties, row == 0) +
                       "</w:tc>";
            }
            xml += "</w:tr>";
        }
        xml += "</w:tbl>" + wordParagraph("TableText", "");
    }

    void operator()(const Illustration& illustration) {
        const size_t number = pictures.size() + 1;
        const std::string name = fmt::format("figure{}", number);
        pictures.emplace_back(
            "word/media/" + name + ".png",
            figureBytes(illustration.chart, fittedRanges(illustration.chart), illustration.style, "png"));
        relationships += wordRelationship(name, "image", "media/" + name + ".png");
        xml += fmt::format(
            R"(<w:p><w:pPr><w:keepNext/></w:pPr><w:r><w:drawing><wp:inline><wp:extent {0}/><wp:docPr id="{1}" name="{2}" descr="{3}"/>)"
            R"(<a:graphic><a:graphicData uri="{4}/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="{1}" name="{2}"/><pic:cNvPicPr/></pic:nvPicPr>)"
            R"(<pic:blipFill><a:blip r:embed="{2}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {0}/></a:xfrm>)"
            R"(<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>)",
            fmt::format(R"(cx="{:.0f}" cy="{:.0f}")", illustration.style.widthMm * emusPerMm,
                        illustration.style.heightMm * emusPerMm),
            number, name, xmlText(illustration.chart.sentence), openXml);
        xml += wordParagraph("Caption", illustration.caption);
    }
};

} // namespace

std::string docxOf(const Document& document, const WriteProgress& progress) {
    WordBody body;
    for (size_t block = 0; block < document.blocks.size(); ++block) {
        progress(static_cast<double>(block) / static_cast<double>(document.blocks.size()));
        std::visit(body, document.blocks[block]);
    }
    const std::string main = fmt::format(
        R"({0}<w:document xmlns:w="{1}/wordprocessingml/2006/main" xmlns:r="{1}/officeDocument/2006/relationships" xmlns:wp="{1}/drawingml/2006/wordprocessingDrawing" )"
        R"(xmlns:a="{1}/drawingml/2006/main" xmlns:pic="{1}/drawingml/2006/picture"><w:body>{2}<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/>)"
        R"(<w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr></w:body></w:document>)",
        xmlDeclaration, openXml, body.xml);
    std::vector<std::pair<std::string, std::string>> parts{
        {"[Content_Types].xml", wordContentTypesPart()},
        {"_rels/.rels", wordRelationshipsPart(wordRelationship("main", "officeDocument", "word/document.xml"))},
        {"word/document.xml", main},
        {"word/_rels/document.xml.rels", wordRelationshipsPart(body.relationships)},
        {"word/styles.xml", wordStylesPart()},
        {"word/numbering.xml", wordNumberingPart()},
        {"word/footer.xml", wordFooterPart()}};
    std::ranges::move(body.pictures, std::back_inserter(parts));
    return zipped(parts);
}

} // namespace evenhand
