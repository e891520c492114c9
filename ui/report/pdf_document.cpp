#include "core/base/translation.h"
#include "ui/report/document.h"
#include "ui/widgets/text.h"

#include <QBuffer>
#include <QFontMetricsF>
#include <QImage>
#include <QPageLayout>
#include <QPageSize>
#include <QPdfWriter>
#include <QTextBlock>
#include <QTextBlockFormat>
#include <QTextCharFormat>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextFormat>
#include <QTextImageFormat>
#include <QTextLength>
#include <QTextTable>
#include <QTextTableCellFormat>
#include <QTextTableFormat>
#include <QUrl>

#include <qcustomplot.h>

#include <algorithm>
#include <array>
#include <list>
#include <span>
#include <utility>

namespace evenhand {
namespace {

constexpr double pdfDpi = 300;
constexpr double pdfUnitsPerMm = pdfDpi / mmPerInch;
constexpr double pdfMarginMm = 20;
constexpr double pageHeight = (297 - 2 * pdfMarginMm) * pdfUnitsPerMm;

QTextCharFormat typeOf(double points, bool bold = false) {
    QFont font = printFont();
    font.setPixelSize(qRound(points * pdfDpi / 72));
    font.setBold(bold);
    QTextCharFormat format;
    format.setFont(font);
    format.setForeground(Qt::black);
    return format;
}

using Blocks = std::span<const Document::Block>;

/// Qt lays out all that follows each page break again, so the time grows with the square of the length. A long document
/// is therefore laid out in parts, each of which starts a page with a heading.
std::vector<Blocks> partsOf(Blocks blocks) {
    constexpr size_t usualLength = 100;
    const auto isHeading = [](const Document::Block& block) {
        const auto* paragraph = std::get_if<Paragraph>(&block);
        return paragraph && paragraph->style <= Paragraph::Subheading;
    };
    // A part that starts shortly before a new page, or before the end, would leave its first page nearly empty.
    const auto isShortlyBeforeNewPage = [blocks](size_t position) {
        const Blocks following = blocks.subspan(position + 1);
        const auto startsPage = [](const Document::Block& block) {
            const auto* paragraph = std::get_if<Paragraph>(&block);
            return paragraph && paragraph->startsPage;
        };
        constexpr size_t fewBlocks = 25;
        return !startsPage(blocks[position]) &&
               (following.size() < fewBlocks || std::ranges::any_of(following.first(fewBlocks), startsPage));
    };
    std::vector<Blocks> parts;
    size_t first = 0;
    for (size_t next = 1; next < blocks.size(); ++next) {
        if (next - first >= usualLength && isHeading(blocks[next]) && !isHeading(blocks[next - 1]) &&
            !isShortlyBeforeNewPage(next)) {
            parts.push_back(blocks.subspan(first, next - first));
            first = next;
        }
    }
    parts.push_back(blocks.subspan(first));
    return parts;
}

struct Footer {
    QString title;
    int pagesBefore = 0;
    int pages = 0;
};

/// Qt lays out the text and the tables. Figures get blank pictures to hold their place, and are painted as vectors.
class PdfLayout {
public:
    explicit PdfLayout(Blocks blocks) : cursor_(&text_) {
        text_.setUndoRedoEnabled(false);
        text_.setDocumentMargin(0);
        text_.setUseDesignMetrics(true);
        QImage blank(1, 1, QImage::Format_RGB32);
        blank.fill(Qt::white);
        text_.addResource(QTextDocument::ImageResource, QUrl("blank"), blank);
        cursor_.beginEditBlock();
        for (const auto& block : blocks) {
            std::visit([this](const auto& kind) { add(kind); }, block);
        }
        cursor_.endEditBlock();
        text_.setPageSize({Document::textWidthMm * pdfUnitsPerMm, pageHeight});
        breakPages();
    }

    int pageCount() const { return text_.pageCount(); }

    void print(QPdfWriter& writer, QCPPainter& painter, const Footer& footer) {
        for (int page = 0; page < pageCount(); ++page) {
            if (footer.pagesBefore + page > 0) {
                writer.newPage();
            }
            const QRectF shown(0, page * pageHeight, text_.pageSize().width(), pageHeight);
            painter.save();
            painter.translate(pdfMarginMm * pdfUnitsPerMm, pdfMarginMm * pdfUnitsPerMm - shown.top());
            // Shrink the area slightly. Otherwise a line from the adjacent page would be invisible
            // but could still be copied.
            text_.drawContents(&painter, shown.adjusted(0, 2, 0, -2));
            for (const auto& [position, illustration] : figures_) {
                if (const double top = lineTopAt(position); pageOf(top) == page) {
                    painter.translate(0, top);
                    paintFigure(painter, illustration->chart, fittedRanges(illustration->chart), illustration->style,
                                pdfDpi);
                    painter.translate(0, -top);
                }
            }
            painter.setFont(typeOf(7.5).font());
            painter.setPen(Qt::darkGray);
            const QRectF below(0, shown.bottom() + 6 * pdfUnitsPerMm, shown.width(), 6 * pdfUnitsPerMm);
            painter.drawText(
                below, Qt::AlignLeft,
                painter.fontMetrics().elidedText(footer.title, Qt::ElideRight, qRound(0.85 * shown.width())));
            painter.drawText(below, Qt::AlignRight,
                             Text::tr("%1 of %2").arg(footer.pagesBefore + page + 1).arg(footer.pages));
            painter.restore();
        }
    }

private:
    static int pageOf(double y) { return static_cast<int>((y + 1) / pageHeight); }

    double lineTopAt(int position) const {
        text_.pageCount(); // Qt lays out lazily, and this makes it finish.
        const QTextBlock block = text_.findBlock(position);
        const double top = text_.documentLayout()->blockBoundingRect(block).top();
        return top + block.layout()->lineForTextPosition(position - block.position()).y();
    }

    void startBlock(const QTextBlockFormat& format, const QTextCharFormat& type) {
        if (std::exchange(isFresh_, false)) {
            cursor_.setBlockFormat(format);
            cursor_.setBlockCharFormat(type);
        } else {
            cursor_.insertBlock(format, type);
        }
        leadIn_ = leadIn_.value_or(cursor_.position());
    }

    /// Keeps any preceding headings and captions on the same page as the text up to `position`.
    void keepUpTo(int position) {
        if (leadIn_) {
            kept_.emplace_back(*leadIn_, position);
            leadIn_.reset();
        }
    }

    void add(const Paragraph& paragraph) {
        struct Look {
            double points;
            double aboveMm;
            double belowMm;
        };
        static constexpr std::array<Look, 7> looks{
            {{16, 0, 3}, {12.5, 6, 2}, {10, 4, 1.5}, {9, 0, 2}, {9, 0, 1}, {8, 3.5, 1.2}, {10.5, 0, 2}}};
        const Look& look = looks[paragraph.style];
        QTextBlockFormat format;
        format.setPageBreakPolicy(paragraph.startsPage && !isFresh_ ? QTextFormat::PageBreak_AlwaysBefore
                                                                    : QTextFormat::PageBreak_Auto);
        format.setTopMargin(look.aboveMm * pdfUnitsPerMm);
        format.setBottomMargin(look.belowMm * pdfUnitsPerMm);
        const QTextCharFormat type =
            typeOf(look.points, paragraph.style <= Paragraph::Subheading || paragraph.style == Paragraph::Conclusion);
        if (paragraph.style == Paragraph::Bullet) {
            format.setTextIndent(-QFontMetricsF(type.font()).horizontalAdvance("•  "));
            format.setLeftMargin(2 * pdfUnitsPerMm - format.textIndent());
        }
        startBlock(format, type);
        const int start = cursor_.position();
        cursor_.insertText((paragraph.style == Paragraph::Bullet ? "•  " : "") + paragraph.text, type);
        if (paragraph.style > Paragraph::Subheading && paragraph.style != Paragraph::Caption) {
            keepUpTo(std::min(cursor_.position(), start + 150));
        }
    }

    void add(const TextTable& table) {
        constexpr qsizetype mostKeptTogether = 25;
        QTextTableFormat format;
        format.setBorder(0);
        format.setBorderCollapse(true);
        format.setCellSpacing(0);
        format.setHeaderRowCount(1);
        QList<QTextLength> widths;
        for (const double share : columnSharesOf(table)) {
            widths.emplace_back(QTextLength::FixedLength, share * (Document::textWidthMm - 0.5) * pdfUnitsPerMm);
        }
        format.setColumnWidthConstraints(widths);
        QTextTable* grid =
            cursor_.insertTable(static_cast<int>(table.rows.size()), static_cast<int>(widths.size()), format);
        for (int column = 0; column < grid->columns(); ++column) {
            const bool isTextAfterNumbers = column > 0 && table.holdsNumbers(column - 1) && !table.holdsNumbers(column);
            QTextBlockFormat alignment;
            alignment.setAlignment(table.holdsNumbers(column) ? Qt::AlignRight : Qt::AlignLeft);
            for (int row = 0; row < grid->rows(); ++row) {
                QTextTableCellFormat cell;
                cell.setPadding(0.55 * pdfUnitsPerMm);
                cell.setLeftPadding((isTextAfterNumbers ? 3 : 1) * pdfUnitsPerMm);
                cell.setRightPadding(pdfUnitsPerMm);
                cell.setBackground(QColor::fromRgb(row == 0 ? 0xE0E0E0 : (row % 2 == 0 ? 0xF4F4F4 : 0xFFFFFF)));
                grid->cellAt(row, column).setFormat(cell);
                QTextCursor inside = grid->cellAt(row, column).firstCursorPosition();
                inside.setBlockFormat(alignment);
                inside.insertText(table.rows[row].value(column), typeOf(7.5, row == 0));
            }
        }
        keepUpTo(grid->cellAt(table.rows.size() <= mostKeptTogether ? grid->rows() - 1 : 3, 0).lastPosition());
        cursor_.movePosition(QTextCursor::End);
        addSpaceAfterTable();
    }

    /// If a table's own margin reached the next page, Qt would repeat the header there with no row under it.
    void addSpaceAfterTable() {
        QTextBlockFormat format;
        format.setBottomMargin(4.5 * pdfUnitsPerMm);
        cursor_.setBlockFormat(format);
        cursor_.setBlockCharFormat(typeOf(1));
        cursor_.insertText(" ", typeOf(1)); // Qt gives no height to an empty block after a table.
        isFresh_ = false;
    }

    void add(const Illustration& illustration) {
        QTextBlockFormat format;
        format.setTopMargin(4 * pdfUnitsPerMm);
        startBlock(format, typeOf(1));
        QTextImageFormat image;
        image.setName("blank");
        image.setWidth(1);
        image.setHeight(illustration.style.heightMm * pdfUnitsPerMm);
        figures_.emplace_back(cursor_.position(), &illustration);
        cursor_.insertImage(image);
        format.setTopMargin(0);
        format.setBottomMargin(3 * pdfUnitsPerMm);
        startBlock(format, typeOf(8));
        cursor_.insertText(illustration.caption, typeOf(8));
        keepUpTo(cursor_.position());
    }

    void breakPages() {
        for (const auto& [first, last] : kept_) {
            if (const double top = lineTopAt(first);
                pageOf(top) != pageOf(lineTopAt(last)) && std::fmod(top + 1, pageHeight) > 0.05 * pageHeight) {
                QTextCursor at(text_.findBlock(first));
                QTextBlockFormat format = at.blockFormat();
                format.setPageBreakPolicy(QTextFormat::PageBreak_AlwaysBefore);
                at.setBlockFormat(format);
            }
        }
    }

    QTextDocument text_;
    QTextCursor cursor_;
    bool isFresh_ = true; ///< The cursor stands in an empty block.

    std::optional<int> leadIn_;
    std::vector<std::pair<int, int>> kept_;
    std::vector<std::pair<int, const Illustration*>> figures_;
};

} // namespace

std::string pdfOf(const Document& document, const WriteProgress& progress) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(document.title);
    writer.setCreator(Text::tr("Evenhand %1").arg(EVENHAND_VERSION));
    writer.setResolution(static_cast<int>(pdfDpi));
    writer.setPageLayout({QPageSize(QPageSize::A4), QPageLayout::Portrait, {}});
    const std::vector<Blocks> parts = partsOf(document.blocks);
    size_t stepsDone = 0;
    const auto finishStep = [&] { progress(static_cast<double>(++stepsDone) / static_cast<double>(2 * parts.size())); };
    std::list<PdfLayout> layouts;
    Footer footer{document.title};
    for (const Blocks part : parts) {
        footer.pages += layouts.emplace_back(part).pageCount();
        finishStep();
    }
    QCPPainter painter(&writer);
    for (PdfLayout& layout : layouts) {
        layout.print(writer, painter, footer);
        footer.pagesBefore += layout.pageCount();
        finishStep();
    }
    painter.end();
    return buffer.data().toStdString();
}

} // namespace evenhand
