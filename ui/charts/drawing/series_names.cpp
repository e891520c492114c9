#include "ui/charts/drawing/chart_layout.h"
#include <QFontMetricsF>
#include <algorithm>

namespace evenhand {

namespace {

constexpr double nameIndent = 1.9;

/// Null unless the series has exactly one main line.
const Line* onlyLineOf(const Panel& panel, size_t series) {
    const auto isOfSeries = [series](const Line& line) {
        return line.series == series && line.weight >= 1 && !line.isDashed && !line.points.empty();
    };
    return std::ranges::count_if(panel.lines, isOfSeries) == 1 ? &*std::ranges::find_if(panel.lines, isOfSeries)
                                                               : nullptr;
}

} // namespace

SeriesKey keyOf(const Chart& chart, size_t series) {
    const auto isDrawnIn = [&](auto marks) {
        return std::ranges::any_of(chart.panels, [&](const Panel& panel) {
            return std::ranges::any_of(panel.*marks, [series](const auto& mark) { return mark.series == series; });
        });
    };
    if (isDrawnIn(&Panel::points) || isDrawnIn(&Panel::boxes)) {
        return SeriesKey::Marker;
    }
    if (isDrawnIn(&Panel::tokens)) {
        return SeriesKey::Token;
    }
    if (chart.series[series].isOfBars || isDrawnIn(&Panel::bars)) {
        return SeriesKey::Bar;
    }
    for (const Panel& panel : chart.panels) {
        if (const auto line = std::ranges::find(panel.lines, series, &Line::series); line != panel.lines.end()) {
            return line->isDashed ? SeriesKey::DashedLine : SeriesKey::Line;
        }
    }
    return SeriesKey::Marker;
}

double widthOfLineNames(const Chart& chart, const QFont& font, double available) {
    constexpr size_t mostNamed = 8;
    if (!chart.hasLegend || chart.series.size() > mostNamed || chart.panels.size() > 1 ||
        chart.panels.front().x.isCategorical() || !chart.panels.front().rowsBelow.empty()) {
        return 0;
    }
    double widest = 0;
    for (size_t series = 0; series < chart.series.size(); ++series) {
        if (!onlyLineOf(chart.panels.front(), series)) {
            return 0;
        }
        widest = std::max(widest, widthOf(chart.series[series].name, font) + nameIndent * font.pixelSize());
    }
    return widest < available / 4 ? widest : 0;
}

void placeLineNames(ChartLayout& layout, const Chart& chart, const QFont& font) {
    const PanelFrame& frame = layout.panels.front();
    const QRectF area = frame.area;
    const double em = font.pixelSize();
    const double line = QFontMetricsF(font).height();
    std::vector<std::pair<double, size_t>> heights;
    for (size_t series = 0; series < chart.series.size(); ++series) {
        const double end = frame.pixelOf(onlyLineOf(chart.panels.front(), series)->points.back()).y();
        heights.emplace_back(std::isnan(end) ? area.bottom() : std::clamp(end, area.top(), area.bottom()), series);
    }
    std::ranges::sort(heights);
    // Names that would overlap are first pushed down, and then pulled back above the axis.
    for (size_t i = 1; i < heights.size(); ++i) {
        heights[i].first = std::max(heights[i].first, heights[i - 1].first + line);
    }
    double lowest = area.bottom();
    for (size_t i = heights.size(); i-- > 0;) {
        const double middle = std::min(heights[i].first, lowest);
        const QString& name = chart.series[heights[i].second].name;
        layout.markers.push_back({{area.right() + em, middle}, heights[i].second, keyOf(chart, heights[i].second)});
        layout.texts.push_back({{area.right() + nameIndent * em, middle - line / 2, widthOf(name, font), line},
                                name,
                                font,
                                Qt::AlignLeft});
        lowest = middle - line;
    }
}

} // namespace evenhand
