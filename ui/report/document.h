#pragma once

#include "ui/charts/drawing/figure_files.h"

namespace evenhand {

/// A document's contents, apart from its format. All its text is plain. `QChar::LineSeparator` starts a new line.

struct Paragraph {
    enum Style { Title, Heading, Subheading, Body, Bullet, Caption, Conclusion } style;
    QString text;
    bool startsPage = false;
};

struct Illustration {
    Chart chart;
    FigureStyle style;
    QString caption;
};

struct Document {
    /// Between the margins of an A4 page.
    static constexpr double textWidthMm = 170;

    using Block = std::variant<Paragraph, TextTable, Illustration>;

    QString title;
    std::vector<Block> blocks;

    void add(Paragraph::Style style, const QString& text) { blocks.emplace_back(Paragraph{style, text}); }
    void startPage(const QString& heading) { blocks.emplace_back(Paragraph{Paragraph::Heading, heading, true}); }

    /// Both add a numbered caption. A wide table is split, and each part repeats the first column.
    void addTable(const QString& caption, const TextTable& table);
    void addFigure(Chart chart, double tallestMm = 215);
    /// Adds a line to sign for each role.
    void addApproval(const QStringList& roles);
    /// Adds the full references for the sources that the existing paragraphs cite. Adds nothing if they cite none.
    void addReferences(const QString& heading);

private:
    int tables_ = 0;
    int figures_ = 0;
};

/// Called regularly with the share that is done. It may throw to stop the work.
using WriteProgress = std::function<void(double share)>;

/// These return the file's bytes. They need a QApplication and must be called on its thread.
std::string pdfOf(const Document& document, const WriteProgress& progress);
std::string docxOf(const Document& document, const WriteProgress& progress);

/// `format` is pdf or docx.
std::string bytesOfDocument(
    const Document& document, const std::string& format, const WriteProgress& progress = [](double) {});

/// Today's, as in "31 January 2026".
QString dateOfToday();

/// Writes PDF or Word, according to the path's suffix. Throws an InputError unless that is .pdf or .docx.
void writeDocument(
    const Document& document, const std::string& path, const WriteProgress& progress = [](double) {});

/// Returns each column's fraction of the text width, based on the length of its contents.
Numbers columnSharesOf(const TextTable& table);

} // namespace evenhand
