#include "core/base/translation.h"
#include "ui/charts/drawing/chart_layout.h"
#include "ui/charts/drawing/token_board.h"

#include <QFontMetricsF>
#include <QRegularExpression>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

constexpr double rowSpacing = 1.35;

/// A table's measures in one font. If it is too wide, the columns of text give way, and their cells are wrapped.
struct TableMeasures {
    TableMeasures(const TextTable& table, const QFont& type, double room)
        : font(type), padding(0.5 * type.pixelSize()) {
        measureColumns(table, room);
        const QFont bold = resized(font, font.pixelSize(), true);
        for (const QStringList& row : table.rows) {
            double height = 0;
            for (qsizetype column = 0; column < row.size(); ++column) {
                const double inner = widths[static_cast<size_t>(column)] - 2 * padding;
                height = std::max(
                    height,
                    wrappedSize(heights.empty() ? wrappedHeading(row[column]) : row[column], bold, inner).height());
            }
            heights.push_back(std::max(height, QFontMetricsF(font).height()) +
                              (rowSpacing - 1) * QFontMetricsF(font).height());
        }
    }

    double width() const { return std::accumulate(widths.begin(), widths.end(), 0.0); }
    double height() const { return std::accumulate(heights.begin(), heights.end(), 0.0); }

    QFont font;
    double padding;
    Numbers widths;
    Numbers heights;

private:
    void measureColumns(const TextTable& table, double room) {
        const QFont bold = resized(font, font.pixelSize(), true);
        Numbers slack;
        for (qsizetype column = 0; column < table.rows.front().size(); ++column) {
            double whole = widestOf(wrappedHeading(table.rows.front()[column]).split('\n'), bold);
            double least = whole;
            for (const QStringList& row : table.rows.mid(1)) {
                whole = std::max(whole, widthOf(row.value(column), bold));
                least = std::max(least, widestWordOf(row.value(column), bold));
            }
            widths.push_back(whole + 2 * padding + 2);
            slack.push_back(table.holdsNumbers(column) ? 0 : whole - least);
        }
        const double allSlack = std::accumulate(slack.begin(), slack.end(), 0.0);
        const double givenUp = allSlack > 0 ? std::clamp((width() - room) / allSlack, 0.0, 1.0) : 0;
        for (size_t column = 0; column < widths.size(); ++column) {
            widths[column] -= givenUp * slack[column];
        }
    }
};

TableMeasures measuresWithin(const TextTable& table, const QFont& font, QSizeF room) {
    constexpr int smallestPixels = 7;
    TableMeasures measures(table, font, room.width());
    while (measures.font.pixelSize() > smallestPixels &&
           (measures.width() > room.width() + 1 || measures.height() > room.height() + 1)) {
        measures = TableMeasures(table, resized(font, measures.font.pixelSize() - 1), room.width());
    }
    return measures;
}

} // namespace

bool TextTable::holdsNumbers(qsizetype column) const {
    static const QRegularExpression number(R"(^([-−+<]? ?\d[^a-df-zA-Z]*(exact)?|.)?$)");
    const bool isBlank = std::all_of(rows.begin() + 1, rows.end(),
                                     [column](const QStringList& row) { return row.value(column).isEmpty(); });
    return column > 0 && !isBlank && std::all_of(rows.begin() + 1, rows.end(), [column](const QStringList& row) {
               return number.match(row.value(column)).hasMatch();
           });
}

QString wrappedHeading(const QString& heading) {
    constexpr qsizetype usualLength = 11;
    QStringList lines{""};
    for (const QString& word : heading.split(' ')) {
        if (!lines.back().isEmpty() && lines.back().size() + word.size() >= usualLength) {
            lines.append(word);
        } else {
            lines.back() += (lines.back().isEmpty() ? "" : " ") + word;
        }
    }
    return lines.join('\n');
}

TextTable tableOf(const std::vector<Cells>& numbers) {
    TextTable table;
    for (const Cells& cells : numbers) {
        QStringList& row = table.rows.emplace_back();
        for (const Cell& cell : cells) {
            const double* number = std::get_if<double>(&cell);
            row.append(!number ? QString::fromStdString(std::get<std::string>(cell))
                               : (std::isfinite(*number)
                                      ? QString::number(*number, 'g', *number == std::round(*number) ? 12 : 4)
                                      : ""));
        }
    }
    return table;
}

double heightOfTable(const TextTable& table, const QFont& font, double width) {
    return measuresWithin(table, font, {width, HUGE_VAL}).height();
}

void placeAccount(ChartLayout& layout, const Panel& panel, const Typefaces& type, QRectF area) {
    constexpr double shareOfTableBeside = 0.6;
    if (panel.tableAbove.rows.isEmpty()) {
        return;
    }
    area.setTop(area.top() + placeBoard(layout, panel.board, type.minor, area));
    // Room for three lines at least, so that the table holds still as the words change.
    const double usualHeight = 3 * type.line;
    const QSizeF roomBeside(shareOfTableBeside * area.width(), area.height());
    const QSizeF roomAbove(area.width(), area.height() - usualHeight);
    QRectF words = area;
    if (measuresWithin(panel.tableAbove, type.normal, roomBeside).font.pixelSize() >
        measuresWithin(panel.tableAbove, type.normal, roomAbove).font.pixelSize() + 1) {
        area.setWidth(roomBeside.width());
        words.setLeft(area.right() + 0.7 * type.em);
    } else {
        words.setTop(area.bottom() -
                     std::max(wrappedSize(panel.explanation, type.normal, area.width()).height(), usualHeight));
        area.setBottom(words.top());
    }
    QFont font = type.normal;
    while (font.pixelSize() > 0.7 * type.em &&
           wrappedSize(panel.explanation, font, words.width()).height() > words.height()) {
        font = resized(font, font.pixelSize() - 1);
    }
    layout.texts.push_back({words, panel.explanation, font, Qt::TextWordWrap});
    placeTable(layout, panel.tableAbove, type.normal, area);
}

void placeTable(ChartLayout& layout, const TextTable& table, const QFont& font, const QRectF& area) {
    constexpr double mostStretch = 1.4;
    const TableMeasures measures = measuresWithin(table, font, area.size());
    const double stretch = std::min(area.width() / measures.width(), mostStretch);
    QRectF line(area.topLeft(), QSizeF(stretch * measures.width(), 0));
    for (qsizetype row = 0; row < table.rows.size(); ++row) {
        line = {line.bottomLeft(), QSizeF(line.width(), measures.heights[static_cast<size_t>(row)])};
        if (row + 1 < table.rows.size() &&
            line.bottom() + measures.heights[static_cast<size_t>(row) + 1] > area.bottom() + 1) {
            layout.texts.push_back({line, Text::tr("and %1 more rows").arg(table.rows.size() - row), measures.font});
            layout.omitted.append(table.rows.back().front());
            break;
        }
        const bool highlighted = table.highlighted.contains(row);
        layout.fills.push_back({line, row > 0 && row % 2 == 0 ? 0.05 : 0, highlighted});
        if (row == 0) {
            layout.fills.push_back({{line.left(), line.bottom() - 1, line.width(), 1}, 0.6});
        }

        const QFont style = resized(measures.font, measures.font.pixelSize(), row == 0 || highlighted);
        double left = line.left();
        for (qsizetype column = 0; column < table.rows[row].size(); ++column) {
            const double width = stretch * measures.widths[static_cast<size_t>(column)];
            const Qt::Alignment alignment =
                Qt::AlignVCenter | (table.holdsNumbers(column) ? Qt::AlignRight : Qt::AlignLeft);
            layout.texts.push_back({{left + measures.padding, line.top(), width - 2 * measures.padding, line.height()},
                                    row == 0 ? wrappedHeading(table.rows[0][column]) : table.rows[row][column],
                                    style,
                                    static_cast<int>(alignment) | Qt::TextWordWrap});
            left += width;
        }
    }
}

} // namespace evenhand
