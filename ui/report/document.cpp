#include "ui/report/document.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/references.h"
#include "core/base/translation.h"

#include <QDate>
#include <QLocale>

#include <algorithm>
#include <numeric>

namespace evenhand {

void Document::addTable(const QString& caption, const TextTable& table) {
    constexpr qsizetype mostColumns = 7;
    const qsizetype columns = table.rows.front().size() - 1;
    const qsizetype parts = (columns + mostColumns - 1) / mostColumns;
    tables_ += parts > 0 ? 1 : 0;
    for (qsizetype part = 0; part < parts; ++part) {
        add(Paragraph::Caption, QString(part == 0 ? Text::tr("Table %1. %2") : Text::tr("Table %1, continued.%2"))
                                    .arg(QString::number(tables_), part == 0 ? caption : ""));
        TextTable narrow;
        const qsizetype first = part * columns / parts;
        for (const QStringList& row : table.rows) {
            narrow.rows.append(QStringList{row.front()} + row.mid(1 + first, (part + 1) * columns / parts - first));
        }
        blocks.emplace_back(narrow);
    }
}

void Document::addApproval(const QStringList& roles) {
    add(Paragraph::Heading, Text::tr("Approval"));
    for (const QString& role : roles) {
        add(Paragraph::Subheading, role);
        add(Paragraph::Body, Text::tr("Name %1   Signature %1   Date %2").arg(QString(26, '_'), QString(14, '_')));
    }
}

void Document::addReferences(const QString& heading) {
    QString text;
    for (const auto& block : blocks) {
        if (const auto* paragraph = std::get_if<Paragraph>(&block)) {
            text += paragraph->text + '\n';
        }
    }
    const Names sources = sourcesCitedIn(text.toStdString());
    if (!sources.empty()) {
        add(Paragraph::Heading, heading);
    }
    for (const std::string& source : sources) {
        add(Paragraph::Bullet, QString::fromStdString(source));
    }
}

void Document::addFigure(Chart chart, double tallestMm) {
    if (chart.isEmpty()) {
        return;
    }
    if (chart.panels.empty()) {
        addTable(captionOf(chart), chart.table);
        return;
    }
    chart.restriction.sentence.clear();
    chart.context.clear(); // The document has its own sections for the designs and the analyses.
    const QString caption = Text::tr("Figure %1. %2").arg(QString::number(++figures_), captionOf(chart));
    FigureStyle style = styleForWidth(textWidthMm);
    style.hasCaption = false;
    style = style.fittedTo(chart);
    if (style.heightMm > tallestMm) {
        style.heightMm = tallestMm;
        style.keepsHeight = true;
        style = style.fittedTo(chart);
    }
    blocks.emplace_back(Illustration{std::move(chart), style, caption});
}

void writeDocument(const Document& document, const std::string& path, const WriteProgress& progress) {
    if (!contains({"pdf", "docx"}, suffixOf(path))) {
        throw InputError(path, Text::tr("A document's name must end in .pdf or .docx.").toStdString());
    }
    writeFile(path, bytesOfDocument(document, suffixOf(path), progress));
}

std::string bytesOfDocument(const Document& document, const std::string& format, const WriteProgress& progress) {
    return format == "pdf" ? pdfOf(document, progress) : docxOf(document, progress);
}

QString dateOfToday() {
    return QLocale::c().toString(QDate::currentDate(), "d MMMM yyyy");
}

Numbers columnSharesOf(const TextTable& table) {
    constexpr double longestUnwrapped = 34;
    Numbers shares(static_cast<size_t>(table.rows.front().size()), 0);
    for (const QStringList& row : table.rows) {
        for (qsizetype column = 0; column < row.size(); ++column) {
            for (const QString& part :
                 &row == &table.rows.front() ? row[column].split(' ') : QStringList{row[column]}) {
                double& share = shares[static_cast<size_t>(column)];
                share = std::max(share, std::min(static_cast<double>(part.size()), longestUnwrapped) + 4);
            }
        }
    }
    constexpr double fullWidth = 85; // Characters. A narrower table is not stretched.
    const double total = std::max(std::accumulate(shares.begin(), shares.end(), 0.0), fullWidth);
    std::ranges::for_each(shares, [total](double& share) { share /= total; });
    return shares;
}

} // namespace evenhand
