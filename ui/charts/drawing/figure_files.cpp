#include "ui/charts/drawing/figure_files.h"

#include "core/base/problem.h"
#include "core/base/translation.h"
#include "ui/charts/drawing/chart_drawing.h"
#include "ui/charts/drawing/trimming.h"
#include "ui/widgets/text.h"

#include <QBuffer>
#include <QImage>
#include <QPageLayout>
#include <QPageSize>
#include <QPdfWriter>
#include <QRegularExpression>

#include <qcustomplot.h>

#ifdef EVENHAND_HAS_SVG
#include <QSvgGenerator>
#endif

namespace evenhand {
namespace {

/// Charts are laid out with 9-point type at this resolution, and then scaled as a whole.
constexpr double layoutDpi = 96;
constexpr double layoutPoints = 9;
constexpr double pointsPerInch = 72;

double logicalPerInchOf(const FigureStyle& style) {
    return layoutDpi * layoutPoints / style.points;
}

/// In a picture, the conclusion stands below, before the notes.
Chart asPictured(Chart chart, const FigureStyle& style) {
    if (!chart.headline.isEmpty()) {
        chart.notes.prepend(chart.headline);
    }
    if (!style.hasCaption) {
        chart.title.clear();
        chart.notes.clear();
    }
    return chart;
}

void writePdfFigure(QIODevice& device, const Chart& chart, const Ranges& ranges, const FigureStyle& style) {
    QPdfWriter writer(&device);
    writer.setTitle(chart.title);
    writer.setCreator(Text::tr("Evenhand %1").arg(EVENHAND_VERSION));
    writer.setPageLayout({QPageSize({style.widthMm, style.heightMm}, QPageSize::Millimeter, {}, QPageSize::ExactMatch),
                          QPageLayout::Portrait,
                          {}});
    QCPPainter painter(&writer);
    paintFigure(painter, chart, ranges, style, writer.resolution());
}

#ifdef EVENHAND_HAS_SVG
void drawSvgFigure(QIODevice& device, const Chart& chart, const Ranges& ranges, const FigureStyle& style) {
    const QSizeF size = QSizeF(style.widthMm, style.heightMm) * pointsPerInch / mmPerInch;
    QSvgGenerator generator;
    generator.setOutputDevice(&device);
    generator.setTitle(chart.title.toHtmlEscaped()); // Qt 6.4 does not escape the title.
    generator.setDescription(Text::tr("Made by Evenhand %1").arg(EVENHAND_VERSION));
    generator.setResolution(static_cast<int>(pointsPerInch));
    generator.setSize(size.toSize());
    generator.setViewBox(QRectF({}, size));
    QCPPainter painter(&generator);
    paintFigure(painter, trimmedTo(chart, ranges), ranges, style, pointsPerInch);
}

/// Qt writes control characters as they are, and names only one font, which a reader may lack.
void writeSvgFigure(QIODevice& device, const Chart& chart, const Ranges& ranges, const FigureStyle& style) {
    QBuffer drawn;
    drawn.open(QIODevice::WriteOnly);
    drawSvgFigure(drawn, chart, ranges, style);
    static const QRegularExpression family(R"re(font-family="([^"]*)")re");
    QString svg = withoutControlCharacters(QString::fromUtf8(drawn.data()));
    device.write(svg.replace(family, R"(font-family="\1, Helvetica, Arial, sans-serif")").toUtf8());
}
#else
void writeSvgFigure(QIODevice& /*device*/, const Chart& /*chart*/, const Ranges& /*ranges*/,
                    const FigureStyle& /*style*/) {
    requireFigureFormat("svg");
}
#endif

} // namespace

QSize FigureStyle::pixels() const {
    return (QSizeF(widthMm, heightMm) * dpi / mmPerInch).toSize();
}

FigureStyle FigureStyle::fittedTo(const Chart& chart) const {
    constexpr double smallestPoints = 5;
    constexpr double growth = 1.15;
    constexpr int mostTries = 8;
    const Chart shown = asPictured(chart, *this);
    const Ranges ranges = fittedRanges(chart);
    const auto naturalMmOf = [&shown](const FigureStyle& style) {
        return std::ceil(naturalHeightOf(shown, Theme::forPrint(), layoutSizeOf(style).width()) * mmPerInch /
                         logicalPerInchOf(style)) +
               1;
    };

    FigureStyle fitted = *this;
    if (!keepsHeight) {
        fitted.heightMm = naturalMmOf(fitted);
    }
    while (keepsHeight && fitted.points > smallestPoints && naturalMmOf(fitted) > heightMm) {
        fitted.points -= 1;
    }
    // Only the layout itself can tell whether the labels of crowded points find room.
    for (int tries = 0; tries < mostTries && !layOutFigure(chart, ranges, fitted).omitted.isEmpty(); ++tries) {
        if (keepsHeight) {
            fitted.points = std::max(fitted.points - 1, smallestPoints);
        } else {
            fitted.heightMm = std::ceil(growth * fitted.heightMm);
        }
    }
    fitted.heightMm = std::min(fitted.heightMm, tallestFigureMm);
    return fitted;
}

FigureStyle styleForWidth(double widthMm) {
    constexpr double ofAColumnMm = 120;
    constexpr double ofAPageMm = 200;
    return {.widthMm = widthMm, .points = widthMm < ofAColumnMm ? 7.0 : (widthMm < ofAPageMm ? 8.0 : 9.0)};
}

FigureStyle slideStyle() {
    return {.widthMm = 338, .heightMm = 190, .points = 16, .keepsHeight = true};
}

QSize layoutSizeOf(const FigureStyle& style) {
    return (QSizeF(style.widthMm, style.heightMm) * logicalPerInchOf(style) / mmPerInch).toSize();
}

ChartLayout layOutFigure(const Chart& chart, const Ranges& ranges, const FigureStyle& style) {
    return layOut(asPictured(chart, style), ranges, Theme::forPrint(style.isGrey), layoutSizeOf(style));
}

const Names& figureFormats() {
    static const Names formats{"png", "pdf", "svg"};
    return formats;
}

void paintFigure(QCPPainter& painter, const Chart& chart, const Ranges& ranges, const FigureStyle& style,
                 double unitsPerInch) {
    const double logicalPerInch = logicalPerInchOf(style);
    const QSize logical = layoutSizeOf(style);
    const Theme theme = Theme::forPrint(style.isGrey);
    QCustomPlot plot;
    plot.setViewport({{}, logical});
    drawChart(plot, chart, layOutFigure(chart, ranges, style), theme);
    painter.save();
    painter.setMode(QCPPainter::pmNonCosmetic);
    painter.setMode(QCPPainter::pmVectorized); // Or else lines snap to the layout's coarse pixels.
    painter.scale(unitsPerInch / logicalPerInch, unitsPerInch / logicalPerInch);
    plot.toPainter(&painter, logical.width(), logical.height());
    painter.restore();
}

QImage renderFigure(const Chart& chart, const Ranges& ranges, const FigureStyle& style) {
    QImage image(style.pixels(), QImage::Format_RGB32);
    if (image.isNull()) {
        throw inputError(Text::tr("There is not enough memory for a figure of this size. Choose a smaller one."));
    }
    image.fill(Qt::white);
    QCPPainter painter(&image);
    paintFigure(painter, chart, ranges, style, style.dpi);
    painter.end();
    image.convertTo(style.isGrey ? QImage::Format_Grayscale8 : image.format());
    image.setDotsPerMeterX(qRound(style.dpi * 1000 / mmPerInch));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    return image;
}

std::string figureBytes(const Chart& chart, const Ranges& ranges, const FigureStyle& style, const std::string& format) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == "pdf") {
        writePdfFigure(buffer, chart, ranges, style);
    } else if (format == "svg") {
        writeSvgFigure(buffer, chart, ranges, style);
    } else if (format != "png") {
        throw inputError(Text::tr("A figure's name must end in .png, .pdf or .svg."));
    } else if (!renderFigure(chart, ranges, style).save(&buffer, "PNG")) {
        throw inputError(Text::tr("The figure could not be encoded. Choose a smaller size."));
    }
    return buffer.data().toStdString();
}

QString captionOf(const Chart& chart) {
    return (QStringList{chart.title + ".", chart.headline, chart.sentence} + chart.notes + chart.context +
            QStringList{chart.restriction.sentence})
        .join(' ')
        .simplified();
}

QString fileStem(const QString& title) {
    static const QRegularExpression separators("[^a-z0-9]+");
    const QString stem = title.toLower().left(120).split(separators, Qt::SkipEmptyParts).join('-');
    return stem.isEmpty() ? "figure" : stem;
}

Chart withoutSettings(Chart chart) {
    const Restriction restriction = std::exchange(chart.restriction, {.isTheSubject = chart.restriction.isTheSubject});
    chart.notes.removeAll(restriction.note);
    chart.numbers.resize(restriction.firstNumbersRow.value_or(chart.numbers.size()));
    for (Panel& panel : chart.panels) {
        panel.y.categoryNotes.clear();
        if (std::erase_if(panel.points, [](const Point& point) { return point.isHollow; }) > 0) {
            panel.lines.clear();
        }
    }
    return chart;
}

bool canWriteSvg() {
#ifdef EVENHAND_HAS_SVG
    return true;
#else
    return false;
#endif
}

void requireFigureFormat(const std::string& format) {
    if (format == "svg" && !canWriteSvg()) {
        throw inputError(
            Text::tr("This build of Evenhand cannot write SVG. Choose PDF, which is also a vector format."));
    }
}

} // namespace evenhand
