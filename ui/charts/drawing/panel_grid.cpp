#include "ui/charts/drawing/panel_grid.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace evenhand {
namespace {

class PanelArranger {
public:
    PanelArranger(const Chart& chart, const Typefaces& type, double left, double right)
        : chart_(chart), type_(type), left_(left), width_(right - left) {}

    std::vector<PanelRow> rowsOf(size_t perRow) const {
        std::vector<PanelRow> rows;
        for (size_t first = 0; first < chart_.panels.size(); first += perRow) {
            PanelRow row{placesOf(first, std::min(first + perRow, chart_.panels.size()), perRow)};
            measureHeights(row);
            rows.push_back(row);
        }
        return rows;
    }

    bool areWideEnough(const std::vector<PanelRow>& rows) const {
        return std::ranges::all_of(rows, [this](const PanelRow& row) {
            return std::ranges::all_of(row.places, [this](const PanelPlace& place) {
                return place.width >= leastWidthOf(chart_.panels[place.panel]);
            });
        });
    }

private:
    double namesWidthOf(const Axis& axis) const {
        constexpr double narrowInEms = 50;
        const double largestShare = width_ < narrowInEms * type_.em ? 0.33 : 0.27;
        double whole = 0;
        double widestWord = 0;
        for (qsizetype row = 0; row < axis.categories.size(); ++row) {
            if (!axis.headingRows.contains(row)) {
                whole = std::max({whole, widthOf(axis.categories[row], type_.normal),
                                  widthOf(axis.categoryNotes.value(row), type_.minor)});
                widestWord = std::max(widestWord, widestWordOf(axis.categories[row], type_.normal));
            }
        }
        const double widthIfWrapped = std::max(std::min(whole, largestShare * width_), widestWord);
        return std::min(widthIfWrapped, width_ / 2) + indentOfNames(chart_, axis, type_);
    }

    double axisWidthOf(const Axis& axis) const {
        if (axis.look == AxisLook::Hidden) {
            return 0;
        }
        if (axis.isCategorical()) {
            return namesWidthOf(axis) + namesGapInEms * type_.em;
        }
        constexpr double longestOnOneLine = 10;
        constexpr double forNumbers = 3.2;
        return (widthOf(axis.label, type_.normal) > longestOnOneLine * type_.em ? 2 : 1) * type_.line +
               forNumbers * type_.em;
    }

    bool sharesAxisWithPrevious(size_t panel) const {
        const Axis& axis = chart_.panels[panel].y;
        const Axis& previous = chart_.panels[panel - 1].y;
        return axis.categories == previous.categories &&
               (axis.isCategorical() || axis.label.isEmpty() || axis.label == previous.label);
    }

    /// A last row with fewer panels leaves the other places empty.
    std::vector<PanelPlace> placesOf(size_t first, size_t end, size_t perRow) const {
        const double gap = (chart_.panels[first].y.isCategorical() || chart_.columns > 0 ? 1.8 : 3) * type_.em;
        std::vector<PanelPlace> places;
        double taken = gap * static_cast<double>(perRow - 1);
        auto shares = static_cast<double>(perRow);
        for (size_t panel = first; panel < end; ++panel) {
            shares += chart_.panels[panel].widthShare - 1;
            const bool hasAxis = panel == first || !sharesAxisWithPrevious(panel);
            places.push_back({panel, hasAxis ? axisWidthOf(chart_.panels[panel].y) : 0});
            taken += places.back().axisWidth;
        }
        double next = left_;
        for (PanelPlace& place : places) {
            place.width = std::max((width_ - taken) * chart_.panels[place.panel].widthShare / shares, 1.0);
            place.left = next + place.axisWidth;
            next = place.left + place.width + gap;
        }
        return places;
    }

    double leastWidthOf(const Panel& panel) const {
        constexpr double ofRowsInEms = 6;
        constexpr double ofPlotInEms = 15;
        double least = (panel.y.isCategorical() ? ofRowsInEms : ofPlotInEms) * type_.em;
        least = std::max({least, widestWordOf(panel.title, type_.bold) - type_.em,
                          widestWordOf(panel.x.label, type_.normal) - type_.em});
        for (const Point& point :
             panel.points) { // A caption must fit on one side of a marker that stands in the middle.
            least = std::max(least, 2 * widthOf(point.caption, type_.normal) + type_.em);
        }
        double column = 0;
        for (const Tile& tile : panel.tiles) {
            column = std::max(column, widthOf(tile.text, type_.minor));
        }
        for (const QString& name : panel.x.categories) {
            column = std::max(column, widestWordOf(name, type_.normal));
        }
        return std::max(least, (column + type_.em / 2) * static_cast<double>(panel.x.categories.size()));
    }

    double rowHeightOf(const Panel& panel, double namesWidth) const {
        std::map<long, int> pointsInRow;
        for (const Point& point : panel.points) {
            ++pointsInRow[std::lround(point.at.y())];
        }
        double height = (panel.boxes.empty() && panel.bars.empty() && panel.tiles.empty() ? 1.3 : 1.6) * type_.line;
        for (const auto& [row, points] : pointsInRow) {
            height = std::max(height, 0.6 * type_.em * (points + 1));
        }
        for (qsizetype row = 0; row < panel.y.categories.size() && namesWidth > 0; ++row) {
            if (!panel.y.headingRows.contains(row)) {
                height = std::max(height,
                                  wrappedSize(panel.y.categories[row], type_.normal, namesWidth).height() +
                                      wrappedSize(panel.y.categoryNotes.value(row), type_.minor, namesWidth).height() +
                                      0.3 * type_.line);
            }
        }
        return height;
    }

    double plotHeightOf(const PanelPlace& place) const {
        const Panel& panel = chart_.panels[place.panel];
        if (chart_.columns > 0) {
            return 7 * type_.em;
        }
        if (!panel.y.isCategorical()) {
            return std::clamp(0.6 * place.width, 14 * type_.em, 24 * type_.em);
        }
        const double namesWidth = place.axisWidth - namesGapInEms * type_.em - indentOfNames(chart_, panel.y, type_);
        return rowHeightOf(panel, namesWidth) * static_cast<double>(panel.y.categories.size());
    }

    void measureHeights(PanelRow& row) const {
        bool hasLabelsAbove = false;
        bool hasNumbersBelow = false;
        for (const PanelPlace& place : row.places) {
            const Panel& panel = chart_.panels[place.panel];
            const double width = place.width + type_.em;
            row.titleHeight = std::max(row.titleHeight, wrappedSize(panel.title, type_.bold, width).height());
            row.subtitleHeight = std::max(row.subtitleHeight, wrappedSize(panel.subtitle, type_.minor, width).height());
            row.labelHeight = std::max(row.labelHeight, wrappedSize(panel.x.label, type_.normal, width).height());
            row.plotHeight = std::max(row.plotHeight, plotHeightOf(place));
            hasNumbersBelow = hasNumbersBelow || panel.x.look == AxisLook::Numbered;
            hasLabelsAbove = hasLabelsAbove || std::ranges::any_of(panel.references, [](const Reference& reference) {
                                 return reference.kind == Reference::AtX && !reference.label.isEmpty();
                             });
        }
        row.above = row.titleHeight + 1.15 * row.subtitleHeight + (hasLabelsAbove ? type_.line : 0) + 0.3 * type_.em;
        row.below = row.labelHeight + (hasNumbersBelow ? type_.line + 0.9 * type_.em : 0);
    }

    const Chart& chart_;
    const Typefaces& type_;
    double left_;
    double width_;
};

double heightOf(const std::vector<PanelRow>& rows) {
    double height = 0;
    for (const PanelRow& row : rows) {
        height += row.height();
    }
    return height;
}

} // namespace

std::vector<PanelRow> arrangePanels(const Chart& chart, const Typefaces& type, double left, double right,
                                    double height) {
    constexpr double mostSqueezing = 1.3;
    const PanelArranger arranger(chart, type, left, right);
    if (chart.columns > 0) {
        return arranger.rowsOf(chart.columns);
    }
    const size_t count = chart.panels.size();
    const auto inRows = [&](size_t rows) { return arranger.rowsOf((count + rows - 1) / rows); };

    size_t rowCount = chart.stacksPanels && count > 2 ? 2 : 1;
    std::vector<PanelRow> rows = inRows(rowCount);
    while (rowCount < count && !arranger.areWideEnough(rows)) {
        std::vector<PanelRow> more = inRows(++rowCount);
        if (heightOf(more) > mostSqueezing * height) {
            break;
        }
        rows = std::move(more);
    }
    return rows;
}

double indentOfNames(const Chart& chart, const Axis& axis, const Typefaces& type) {
    if (chart.isScorecard) {
        return 1.4 * type.em;
    }
    return axis.headingRows.isEmpty() ? 0 : 0.7 * type.em;
}

} // namespace evenhand
