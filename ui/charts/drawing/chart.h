#pragma once

#include "core/base/descriptive.h"
#include "core/base/value.h"
#include "core/tables/csv_writer.h"

#include <QPointF>
#include <QSizeF>
#include <QStringList>

/// What a chart shows, as plain data. The window and the exported figure draw the same Chart.
namespace evenhand {

/// A bare axis has its line and its grid, but no numbers.
enum class AxisLook { Numbered, Bare, Hidden };

struct Axis {
    QString label;
    QStringList categories;    ///< Labels at 0, 1, … (top down if vertical). Empty for a numeric axis.
    Numbers ticks;             ///< Empty: automatic.
    bool isSquareRoot = false; ///< Positions are roots, and the given ticks are labelled with their squares.
    Numbers include;           ///< Values to show even where the data do not reach them.
    Interval bounds{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};

    Interval window; ///< If set, the range that is shown before any zooming.
    QString help;    ///< Shown on hovering over the axis.

    QStringList categoryNotes; ///< A second, quieter line for each row of a scorecard.

    QList<qsizetype> headingRows; ///< These rows hold no marks. Each names the group of rows below it.

    AxisLook look = AxisLook::Numbered;

    bool isCategorical() const { return !categories.isEmpty(); }
};

/// `series` is a position in `Chart::series`.
struct Point {
    size_t series = 0;
    QPointF at;
    Interval across; ///< Horizontal error bar.
    Interval upDown;
    QString hover;
    QString label;   ///< Placed wherever there is room.
    QString caption; ///< The value, beside its error bar.
    bool ringed = false;
    double opacity = 1; ///< Below 1, the point is a plain dot in the background.
    bool isHollow = false;
    std::optional<size_t> choice; ///< What `ChartView::pointChosen` reports when the point is clicked.
};

/// Lies along a row of a categorical vertical axis.
struct BoxMark {
    size_t series = 0;
    double row = 0;
    Box box;
    QString hover;
};

/// One bar of a histogram. It stands on its row if the vertical axis is categorical, and otherwise on its `base`.
struct Bar {
    size_t series = 0;
    double row = 0;
    double at = 0;
    double width = 0;
    double height = 0; ///< In a row, a height of 1 is a full bar.
    QString hover;
    QString text; ///< Written on a row's bar, if there is room.
    double base = 0;
};

/// One square of a heat map, between two categorical axes.
struct Tile {
    QPointF at;
    double heat = 0; ///< From −1, deep blue, to 1, deep orange.
    QString text;
    QString hover;
};

struct Line {
    std::optional<size_t> series; ///< Empty: drawn in a neutral colour.
    std::vector<QPointF> points;
    QString hover;     ///< Follows the series' name, with %1 and %2 for a point's two values.
    double weight = 1; ///< A multiple of the default line width.
    double opacity = 1;
    bool isDashed = false;
};

/// A shaded area. It does not widen the axes, so draw its edges as lines too.
struct Band {
    size_t series = 0;
    std::vector<QPointF> outline;
};

struct Reference {
    enum Kind { AtX, AtY, Diagonal } kind;
    double value = 0;
    QString label;
};

struct TextTable {
    QList<QStringList> rows; ///< The first holds the headings.
    QList<qsizetype> highlighted;

    bool holdsNumbers(qsizetype column) const;
};

/// Breaks a heading into short lines, so that it does not make its column much wider than the numbers.
QString wrappedHeading(const QString& heading);

/// Formats cells as text. Numbers that are not whole are rounded to four significant digits.
TextTable tableOf(const std::vector<Cells>& numbers);

/// A line of text below the horizontal axis, with an entry for each of the axis's ticks.
struct AxisRow {
    size_t series = 0;
    QStringList entries;
};

/// A patient, or an empty place for one.
struct Token {
    QPointF at;                   ///< On a board, the column and the lane.
    std::optional<size_t> series; ///< Empty: drawn in a neutral colour.
    bool isSquare = false;
    bool isFilled = false;
    bool isNew = false;
    bool isEmptyPlace = false;
    bool isHalfFilled = false;
};

/// Tokens in lanes, from left to right.
struct TokenBoard {
    QStringList lanes;
    int columns = 0;
    std::vector<Token> tokens;
};

struct Panel {
    QString title;
    Axis x;
    Axis y;
    std::vector<Point> points;
    std::vector<BoxMark> boxes;
    std::vector<Bar> bars;
    std::vector<Tile> tiles;
    std::vector<Line> lines;
    std::vector<Reference> references;
    TextTable tableAbove; ///< With its explanation, it takes most of the panel's height.
    QString explanation;
    QString rowsHeading;
    std::vector<AxisRow> rowsBelow;
    bool faintBars = false; ///< Draws faint error bars, so that they do not hide a dense set of points.
    std::vector<Band> bands;
    QString subtitle; ///< In a scorecard, it says which way is better.
    TokenBoard board; ///< Drawn above `tableAbove`.

    std::vector<Token> tokens; ///< Drawn on the axes.
    QSizeF roomOfToken;        ///< In the units of the axes. It sets their size.
    double widthShare = 1;     ///< Relative to the other panels of its row.
};

struct Series {
    QString name; ///< The legend leaves out a series with no name.
    int marker = 0;
    std::optional<double> depth; ///< Bars of ordered series share one colour, from pale at 0 to deep at 1.
    bool isOfBars = false;       ///< The legend shows it as a bar, even while it has none.
    bool hasStrongBars = false;
};

/// The settings of designs that a chart gives away. Hollow points and the notes of rows always count as such.
struct Restriction {
    QString sentence;                      ///< For the text of the caption.
    QString note;                          ///< Explains the hollow points. It is also among the chart's notes.
    std::optional<size_t> firstNumbersRow; ///< From here on, the rows of `Chart::numbers` are those of hollow points.
    bool isTheSubject = false;             ///< The chart is about settings, so they cannot be left out.

    bool isEmpty() const { return sentence.isEmpty() && note.isEmpty() && !isTheSubject; }
};

struct Chart {
    QString title;
    QString sentence;  ///< The finding in words. If the chart is empty, this gives the reason.
    QStringList notes; ///< How to read it. Drawn below the panels.
    std::vector<Series> series;
    bool hasLegend = false;
    bool stacksPanels = false;  ///< In two rows, if there are more than two.
    bool sharesScale = false;   ///< All panels take the same ranges.
    std::vector<Panel> panels;  ///< Side by side, in as many rows as the width needs.
    std::vector<Cells> numbers; ///< A header, then the plotted values.
    TextTable table;            ///< Drawn alone, or to the left of the panels.
    QString headline;           ///< The conclusion, if the chart has one. The sentence then gives its details.
    QStringList context;        ///< What the window shows elsewhere, and the text of a caption must say.
    bool isScorecard = false;   ///< One row for each series, with its marker and its values.

    bool isMain = false; ///< It is ticked at first in the list of figures to export.
    Restriction restriction;
    size_t columns = 0; ///< If set, the panels form a close grid of low rows, with so many in each.

    bool isEmpty() const { return panels.empty() && table.rows.isEmpty(); }
};

} // namespace evenhand
