#include "ui/charts/drawing/chart_layout.h"

#include "ui/charts/drawing/panel_grid.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr int wrapped = Qt::TextWordWrap;

class Layouter {
public:
    Layouter(const Chart& chart, const Theme& theme, QSize size)
        : chart_(chart), type_(theme.font), height_(size.height()),
          free_(QRectF(QPointF(), size).adjusted(0.7 * type_.em, 0.6 * type_.em, -1.2 * type_.em, -0.5 * type_.em)) {}

    ChartLayout layOut(const Ranges& ranges) {
        if (chart_.isEmpty()) {
            layout_.texts.push_back({free_, chart_.sentence, type_.normal, Qt::AlignCenter | wrapped, 0, quietInk});
            return layout_;
        }
        const std::vector<PanelRow> rows = placeAllButThePanels();
        if (rows.empty()) {
            return layout_;
        }

        const double stretch = std::max(free_.height() - heightAround(rows), 1.0) / heightOfPlots(rows);
        double top = free_.top();
        for (const PanelRow& row : rows) {
            placeRow(row, ranges, top, stretch * row.plotHeight);
            top += row.above + stretch * row.plotHeight + row.below + gapBetweenRows();
        }
        sizeMarkers();
        if (hasLineNames_) {
            placeLineNames(layout_, chart_, type_.normal);
        }
        placeRowsBelow(chart_.panels.front(), layout_.panels.front());
        for (size_t panel = 0; panel < chart_.panels.size(); ++panel) {
            placeTextsInPanel(layout_, chart_, panel, type_);
        }
        return layout_;
    }

    double naturalHeight() {
        const std::vector<PanelRow> rows = placeAllButThePanels();
        const double ofPanels = rows.empty() ? 0 : heightAround(rows) + heightOfPlots(rows);
        return height_ - free_.height() + std::max(ofPanels, tableHeight_);
    }

private:
    double gapBetweenRows() const { return chart_.columns > 0 ? 0.5 * type_.line : type_.line; }

    double heightAround(const std::vector<PanelRow>& rows) const {
        double height = -gapBetweenRows();
        for (const PanelRow& row : rows) {
            height += row.above + row.below + gapBetweenRows();
        }
        return height;
    }

    static double heightOfPlots(const std::vector<PanelRow>& rows) {
        double height = 0;
        for (const PanelRow& row : rows) {
            height += row.plotHeight;
        }
        return height;
    }

    /// Returns the rows in which the panels will fill what is left.
    std::vector<PanelRow> placeAllButThePanels() {
        constexpr double shareOfTableBesidePanels = 0.46;
        placeTitleAndNotes();
        if (!chart_.table.rows.isEmpty()) {
            const double width = free_.width() * (chart_.panels.empty() ? 1 : shareOfTableBesidePanels);
            const QFont font = resized(type_.normal, (chart_.panels.empty() ? 1 : 1.2) * type_.em);
            placeTable(layout_, chart_.table, font, {free_.topLeft(), QSizeF(width, free_.height())});
            tableHeight_ = heightOfTable(chart_.table, font, width);
            free_.setLeft(free_.left() + width + type_.em);
        }
        if (chart_.panels.empty()) {
            return {};
        }

        const double lineNamesWidth = widthOfLineNames(chart_, type_.normal, free_.width());
        hasLineNames_ = lineNamesWidth > 0;
        free_.setRight(free_.right() - lineNamesWidth);
        if (chart_.hasLegend && !hasLineNames_) {
            placeLegend();
        }
        const size_t rowsBelow = chart_.panels.front().rowsBelow.size();
        free_.setBottom(free_.bottom() - type_.line * static_cast<double>(rowsBelow > 0 ? rowsBelow + 1 : 0));
        return arrangePanels(chart_, type_, free_.left(), free_.right(), free_.height());
    }

    void placeTitleAndNotes() {
        const QFont titleFont = resized(type_.normal, 1.1 * type_.em, true);
        const double titleHeight = wrappedSize(chart_.title, titleFont, free_.width()).height();
        layout_.texts.push_back(
            {{free_.topLeft(), QSizeF(free_.width(), titleHeight)}, chart_.title, titleFont, wrapped});
        free_.setTop(free_.top() + titleHeight + 0.5 * type_.em);

        const QString notes = chart_.notes.join(' ');
        const double notesHeight = wrappedSize(notes, type_.minor, free_.width()).height();
        free_.setBottom(free_.bottom() - notesHeight);
        layout_.texts.push_back(
            {{free_.bottomLeft(), QSizeF(free_.width(), notesHeight)}, notes, type_.minor, wrapped, 0, quietInk});
        free_.setBottom(free_.bottom() - 0.6 * type_.em);
    }

    /// A legend that would take most of the room is left out. Hovering still names each mark.
    void placeLegend() {
        ChartLayout legend;
        QPointF next = free_.topLeft();
        for (size_t series = 0; series < chart_.series.size(); ++series) {
            const QString& name = chart_.series[series].name;
            if (name.isEmpty()) {
                continue;
            }
            const double indent = 1.5 * type_.em;
            const QSizeF size = wrappedSize(name, type_.normal, free_.width() - indent) + QSizeF(2, 0);
            if (next.x() > free_.left() && next.x() + indent + size.width() > free_.right()) {
                next = {free_.left(), legend.texts.back().box.bottom() + 0.15 * type_.line};
            }
            legend.markers.push_back({next + QPointF(0.6 * type_.em, type_.line / 2), series, keyOf(chart_, series)});
            legend.texts.push_back({{next + QPointF(indent, 0), size}, name, type_.normal, Qt::AlignLeft | wrapped});
            next.rx() += size.height() > 1.5 * type_.line ? free_.width() : size.width() + 2.7 * type_.em;
        }
        const double bottom = legend.texts.empty() ? free_.top() : legend.texts.back().box.bottom();
        if (bottom > free_.center().y()) {
            layout_.omitted.append(chart_.series.front().name);
            return;
        }
        std::ranges::move(legend.markers, std::back_inserter(layout_.markers));
        std::ranges::move(legend.texts, std::back_inserter(layout_.texts));
        free_.setTop(bottom + 0.5 * type_.em);
    }

    void placeRow(const PanelRow& row, const Ranges& ranges, double top, double plotHeight) {
        const double bottom = top + row.above + plotHeight;
        for (const PanelPlace& place : row.places) {
            const Panel& panel = chart_.panels[place.panel];
            const double plotTop = panel.tableAbove.rows.isEmpty() ? top + row.above : bottom - 1.9 * type_.em;
            const QRectF area(place.left, plotTop, place.width, std::max(bottom - plotTop, 1.0));
            layout_.panels.push_back({area.toRect(), ranges[place.panel], panel.y.isCategorical()});

            const QRectF wide = area.adjusted(-type_.em / 2, 0, type_.em / 2, 0);
            layout_.texts.push_back({{wide.left(), top, wide.width(), row.titleHeight},
                                     panel.title,
                                     type_.bold,
                                     Qt::AlignHCenter | Qt::AlignBottom | wrapped});
            layout_.texts.push_back({{wide.left(), top + row.titleHeight, wide.width(), row.subtitleHeight},
                                     panel.subtitle,
                                     type_.minor,
                                     Qt::AlignHCenter | wrapped,
                                     0,
                                     quietInk});
            layout_.texts.push_back({{wide.left(), bottom + row.below - row.labelHeight, wide.width(), row.labelHeight},
                                     panel.x.label,
                                     type_.normal,
                                     Qt::AlignHCenter | wrapped});
            placeColumnNames(panel.x, layout_.panels.back());
            placeAccount(layout_, panel, type_,
                         {QPointF(area.left(), top + row.titleHeight + 0.3 * type_.em),
                          QPointF(area.right(), plotTop - 1.3 * type_.line)});
            placeTokens(layout_, panel, layout_.panels.back(), type_.em);
            if (place.axisWidth > 0) {
                placeVerticalAxis(layout_, chart_, place.panel, type_, place.axisWidth);
            }
        }
    }

    /// The names are values on a scale, so some can be left out where they would touch.
    void placeColumnNames(const Axis& axis, const PanelFrame& frame) {
        const double width = widestOf(axis.categories, type_.normal) + type_.em / 2;
        const auto step =
            static_cast<qsizetype>(std::ceil(width * static_cast<double>(axis.categories.size()) / frame.area.width()));
        for (qsizetype column = 0; column < axis.categories.size(); column += step) {
            const double middle = frame.pixelOf({static_cast<double>(column), 0}).x();
            layout_.texts.push_back({{middle - width / 2, frame.area.bottom() + 0.4 * type_.em, width, type_.line},
                                     axis.categories[column],
                                     type_.normal});
        }
    }

    /// Each row starts with its series' marker.
    void placeRowsBelow(const Panel& panel, const PanelFrame& frame) {
        double top = free_.bottom();
        if (!panel.rowsBelow.empty()) {
            layout_.texts.push_back(
                {{free_.left(), top, free_.width(), type_.line}, panel.rowsHeading, type_.bold, Qt::AlignLeft});
        }
        for (const AxisRow& row : panel.rowsBelow) {
            top += type_.line;
            layout_.markers.push_back(
                {{free_.left() + 0.6 * type_.em, top + type_.line / 2}, row.series, keyOf(chart_, row.series)});
            double taken = free_.left() + 1.2 * type_.em;
            for (qsizetype i = 0; i < row.entries.size(); ++i) {
                const double middle = frame.pixelOf({panel.x.ticks[static_cast<size_t>(i)], 0}).x();
                const double width = widthOf(panel.rowsBelow.front().entries.front(), type_.minor);
                if (middle - width / 2 >= taken && middle <= frame.area.right()) {
                    layout_.texts.push_back(
                        {{middle - width / 2, top, width, type_.line}, row.entries[i], type_.minor});
                    taken = middle + width / 2 + 2;
                }
            }
        }
    }

    void sizeMarkers() {
        const Panel& panel = chart_.panels.front();
        const double height = layout_.panels.front().area.height();
        double room = 10 * type_.em;
        if (panel.y.isCategorical()) {
            room = height / static_cast<double>(
                                std::max(static_cast<size_t>(panel.y.categories.size()), panel.points.size() / 2));
        } else if (!std::isnan(panel.y.window.lower)) {
            room = height / (panel.y.window.upper - panel.y.window.lower);
        }
        layout_.markerRadius = std::clamp(0.3 * room, 0.22 * type_.em, 0.38 * type_.em);
        layout_.ringRadius = 2 * layout_.markerRadius;
    }

    const Chart& chart_;
    Typefaces type_;
    double height_;
    QRectF free_; ///< What is left for the panels.
    double tableHeight_ = 0;
    bool hasLineNames_ = false;
    ChartLayout layout_;
};

} // namespace

QPointF PanelFrame::pixelOf(QPointF value) const {
    const double across = (value.x() - range.x.lower) / (range.x.upper - range.x.lower);
    const double along = (value.y() - range.y.lower) / (range.y.upper - range.y.lower);
    // QCustomPlot measures from the last row of pixels, one above the area's lower edge.
    return {area.left() + across * area.width(), area.bottom() - (topDown ? 1 - along : along) * area.height()};
}

QPointF PanelFrame::valueAt(QPointF pixel) const {
    const double up = (area.bottom() - pixel.y()) / area.height();
    return {std::lerp(range.x.lower, range.x.upper, (pixel.x() - area.left()) / area.width()),
            std::lerp(range.y.lower, range.y.upper, topDown ? 1 - up : up)};
}

ChartLayout layOut(const Chart& chart, const Ranges& ranges, const Theme& theme, QSize size) {
    return Layouter(chart, theme, size).layOut(ranges);
}

double naturalHeightOf(const Chart& chart, const Theme& theme, int width) {
    constexpr int withoutLimit = 1'000'000;
    return Layouter(chart, theme, {width, withoutLimit}).naturalHeight();
}

} // namespace evenhand
