#include "ui/charts/drawing/chart_drawing.h"

#include <QLocale>
#include <QPen>
#include <QSharedPointer>
#include <QTransform>

#include <qcustomplot.h>

#include "ui/charts/drawing/token_board.h"
#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

QColor tint(QColor colour) {
    colour.setAlphaF(0.3F);
    return colour;
}

std::pair<QPen, QBrush> barStyleOf(const Series& series, const Theme& theme) {
    constexpr double palest = 0.06;
    constexpr double deepest = 0.7;
    const QColor colour = DesignStyle(series.depth ? 0 : series.marker, theme).colour;
    QColor fill = tint(colour);
    if (series.depth) {
        fill.setAlphaF(static_cast<float>(palest + *series.depth * (deepest - palest)));
    }
    if (series.hasStrongBars) {
        fill.setAlphaF(0.9F);
    }
    return {QPen(colour, 1), fill};
}

/// Paints what the layout placed: text, legend and leader lines.
class Lettering : public QCPLayerable {
public:
    Lettering(QCustomPlot* plot, std::vector<Series> series, ChartLayout layout, Theme theme)
        : QCPLayerable(plot, "legend"), series_(std::move(series)), layout_(std::move(layout)),
          theme_(std::move(theme)) {}

protected:
    void applyDefaultAntialiasingHint(QCPPainter* painter) const override { painter->setAntialiasing(true); }

    void draw(QCPPainter* painter) override {
        for (const PlacedFill& fill : layout_.fills) {
            painter->fillRect(fill.box,
                              fill.isHighlight ? tint(DesignStyle(4, theme_).colour) : theme_.shade(fill.strength));
        }
        for (const auto& [leader, series] : layout_.leaders) {
            painter->setPen(QPen(DesignStyle(series_[series].marker, theme_).colour, 0.8));
            painter->drawLine(leader);
        }
        for (const PlacedMarker& marker : layout_.markers) {
            paintKey(*painter, marker);
        }
        for (const PlacedToken& placed : layout_.tokens) {
            const std::optional<size_t> series = placed.token.series;
            paintToken(*painter, placed,
                       series ? DesignStyle(series_[*series].marker, theme_).colour : theme_.shade(0.55), theme_);
        }
        for (const PlacedText& text : layout_.texts) {
            const QPointF pivot(text.box.right(), text.box.center().y());
            painter->save();
            painter->translate(pivot);
            painter->rotate(text.angle);
            if (text.masks) {
                painter->fillRect(text.box.translated(-pivot).adjusted(0, 1, 0, -1), theme_.paper);
            }
            painter->setFont(text.font);
            painter->setPen(text.series && !theme_.isGrey ? DesignStyle(series_[*text.series].marker, theme_).colour
                                                          : theme_.shade(text.strength));
            painter->drawText(text.box.translated(-pivot), text.flags | Qt::TextDontClip, text.text);
            painter->restore();
        }
    }

private:
    void paintKey(QCPPainter& painter, const PlacedMarker& marker) const {
        const DesignStyle style(series_[marker.series].marker, theme_);
        const double radius = 0.38 * theme_.font.pixelSize();
        if (marker.key == SeriesKey::Marker) {
            style.paint(painter, marker.centre, radius);
        } else if (marker.key == SeriesKey::Token) {
            paintToken(painter, {marker.centre, radius, {.isFilled = true}}, style.colour, theme_);
        } else if (marker.key == SeriesKey::Bar) {
            const auto [pen, brush] = barStyleOf(series_[marker.series], theme_);
            painter.setPen(pen);
            painter.setBrush(brush);
            painter.drawRect(QRectF(marker.centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)));
        } else {
            QPen pen(style.colour, 1.8 * theme_.lineScale(), style.dashes, Qt::FlatCap);
            if (marker.key == SeriesKey::DashedLine) {
                pen.setDashPattern({2, 1.5}); // The usual dashes are longer than the key.
            }
            painter.setPen(pen);
            painter.drawLine(
                QLineF(marker.centre - QPointF(1.7 * radius, 0), marker.centre + QPointF(1.7 * radius, 0)));
            if (theme_.isGrey && marker.key == SeriesKey::Line) { // In grey, a line may carry its series' markers.
                style.paint(painter, marker.centre, 0.7 * radius);
            }
        }
    }

    std::vector<Series> series_;
    ChartLayout layout_;
    Theme theme_;
};

class PanelDrawing {
public:
    PanelDrawing(QCPAxisRect& rect, const Chart& chart, const ChartLayout& layout, const Theme& theme)
        : rect_(rect), x_(rect.axis(QCPAxis::atBottom)), y_(rect.axis(QCPAxis::atLeft)), chart_(chart), layout_(layout),
          theme_(theme) {}

    void draw(const Panel& panel, const PanelFrame& frame) {
        const double em = theme_.font.pixelSize();
        setUpAxis(*x_, panel.x, frame.range.x, frame.area.width() / (6 * em));
        setUpAxis(*y_, panel.y, frame.range.y, frame.area.height() / (4 * em));
        y_->setRangeReversed(frame.topDown);
        x_->grid()->setVisible(!chart_.isScorecard && panel.x.look != AxisLook::Hidden);
        y_->setBasePen(panel.y.isCategorical() ? Qt::NoPen : y_->basePen());
        for (const Reference& reference : panel.references) {
            addReference(reference);
        }
        for (const Tile& tile : panel.tiles) {
            addTile(tile);
        }
        for (const Band& band : panel.bands) {
            addBand(band);
        }
        addDots(panel);
        for (const Line& line : panel.lines) {
            addLine(line, panel.points.empty());
        }
        const double rowPixels = frame.area.height() / (frame.range.y.upper - frame.range.y.lower);
        for (const BoxMark& mark : panel.boxes) {
            addBox(mark, std::min(0.66, 3.2 * em / rowPixels));
        }
        addHollowPoints(panel);
        for (size_t series = 0; series < chart_.series.size(); ++series) {
            addBars(series, panel.bars, panel.y.isCategorical());
            addPoints(series, panel);
        }
    }

private:
    DesignStyle styleOf(size_t series) const { return {chart_.series[series].marker, theme_}; }

    QCPScatterStyle markerOf(size_t series) const {
        const DesignStyle style = styleOf(series);
        // A custom shape is scaled by size / 6, pen included, so it is drawn at its final size.
        const QPainterPath shape = QTransform::fromScale(layout_.markerRadius, layout_.markerRadius).map(style.shape);
        return {shape, QPen(style.colour, 1.2), style.fill, 6};
    }

    /// Draws the translucent points. A QCPCurve has only one colour, so they are grouped by series and rounded opacity.
    void addDots(const Panel& panel) {
        std::map<std::pair<size_t, int>, QCPCurve*> curves;
        for (const Point& point : panel.points) {
            if (point.opacity < 1) {
                constexpr int strengths = 20;
                const int strength = qRound(strengths * point.opacity);
                QCPCurve*& curve = curves[{point.series, strength}];
                if (!curve) {
                    QColor colour = styleOf(point.series).colour;
                    colour.setAlphaF(static_cast<float>(strength) / strengths);
                    curve = new QCPCurve(x_, y_);
                    curve->setLineStyle(QCPCurve::lsNone);
                    curve->setPen(Qt::NoPen);
                    curve->setScatterStyle(
                        {QCPScatterStyle::ssCircle, QPen(Qt::NoPen), colour, 1.7 * layout_.markerRadius});
                }
                curve->addData(point.at.x(), point.at.y());
            }
        }
    }

    void addHollowPoints(const Panel& panel) {
        for (const Point& point : panel.points) {
            if (point.isHollow) {
                auto* curve = new QCPCurve(x_, y_);
                // It has its design's shape, which tells the curves apart in grey.
                const DesignStyle style = styleOf(point.series);
                const double radius = 0.75 * layout_.markerRadius;
                curve->setScatterStyle(
                    {QTransform::fromScale(radius, radius).map(style.shape), QPen(style.colour, 1.3), theme_.paper, 6});
                curve->addData(point.at.x(), point.at.y());
            }
        }
    }

    /// A scale cannot be read from one tick, so the step is made smaller until there are two.
    static double tickStepOf(const Interval& range, double wantedTicks) {
        constexpr int mostAttempts = 4;
        double step = 0;
        for (int attempt = 0; attempt < mostAttempts; ++attempt) {
            step = roundStep((range.upper - range.lower) / (wantedTicks + attempt));
            if (std::floor(range.upper / step) > std::ceil(range.lower / step)) {
                break;
            }
        }
        return step;
    }

    /// Leaves out a given tick that would crowd the one before.
    static QSharedPointer<QCPAxisTicker> givenTicks(const Axis& axis, const Interval& range, double room) {
        auto ticker = QSharedPointer<QCPAxisTickerText>::create();
        double last = -std::numeric_limits<double>::infinity();
        for (const double tick : axis.ticks) {
            if (tick - last >= 0.6 * (range.upper - range.lower) / room) {
                ticker->addTick(tick, QString::number(axis.isSquareRoot ? tick * tick : tick));
                last = tick;
            }
        }
        return ticker;
    }

    void setUpAxis(QCPAxis& axis, const Axis& wanted, const Interval& range, double room) const {
        const QPen line(theme_.shade(0.4), 1);
        axis.setRange(range.lower, range.upper);
        axis.setBasePen(line);
        axis.setTickPen(line);
        axis.setTickLength(0, wanted.isCategorical() ? 0 : 4);
        axis.setSubTicks(false);
        axis.setVisible(wanted.look != AxisLook::Hidden);
        axis.setTickLabels(wanted.look == AxisLook::Numbered);
        axis.grid()->setVisible(wanted.look != AxisLook::Hidden);
        axis.setTickLabelFont(theme_.font);
        axis.setTickLabelColor(theme_.shade(0.72));
        axis.setTickLabelPadding(2);
        axis.setNumberFormat("g");
        axis.grid()->setPen(QPen(theme_.shade(0.1), 1));
        axis.grid()->setZeroLinePen(Qt::NoPen);
        if (wanted.isCategorical()) {
            auto borders = QSharedPointer<QCPAxisTickerText>::create();
            for (qsizetype category = 0; category <= wanted.categories.size(); ++category) {
                borders->addTick(static_cast<double>(category) - 0.5, {});
            }
            axis.setTicker(borders);
        } else if (!wanted.ticks.empty()) {
            axis.setTicker(givenTicks(wanted, range, room));
        } else {
            auto round = QSharedPointer<QCPAxisTickerFixed>::create();
            const bool isLow = chart_.columns > 0 && &axis == y_;
            const double fewestTicks = std::isnan(wanted.window.lower) || isLow ? 2.2 : 4.0;
            round->setTickStep(tickStepOf(range, std::max(room, fewestTicks)));
            axis.setTicker(round);
        }
    }

    /// Rounds to 1, 2 or 5 times a power of ten. QCustomPlot would also use 2.5, which does not suit patient counts.
    static double roundStep(double wanted) {
        const double power = std::pow(10, std::floor(std::log10(wanted)));
        const double leading = wanted / power;
        return power * (leading < 1.3 ? 1 : (leading < 2.8 ? 2 : (leading < 6.5 ? 5 : 10)));
    }

    void addReference(const Reference& reference) {
        auto* line = new QCPItemStraightLine(rect_.parentPlot());
        line->setClipAxisRect(&rect_);
        line->setLayer("grid");
        line->setPen(QPen(theme_.shade(0.6), (theme_.isGrey ? 0.7 : 1) * theme_.lineScale(), Qt::DashLine));
        for (QCPItemPosition* end : {line->point1, line->point2}) {
            const double along = end == line->point1 ? 0 : 1;
            end->setAxes(x_, y_);
            end->setCoords(reference.kind == Reference::AtX ? reference.value : along,
                           reference.kind == Reference::AtY ? reference.value : along);
        }
    }

    void addTile(const Tile& tile) {
        QColor colour = DesignStyle(tile.heat > 0 ? 1 : 0, theme_).colour;
        colour.setAlphaF(static_cast<float>((theme_.isGrey && tile.heat < 0 ? 0.35 : 0.75) * std::abs(tile.heat)));
        auto* square = new QCPItemRect(rect_.parentPlot());
        square->setClipAxisRect(&rect_);
        square->setPen(Qt::NoPen);
        square->setBrush(colour);
        for (QCPItemPosition* corner : {square->topLeft, square->bottomRight}) {
            corner->setAxes(x_, y_);
            corner->setCoords(tile.at + (corner == square->topLeft ? -1 : 1) * QPointF(0.5, 0.5));
        }
    }

    void addLine(const Line& line, bool standsAlone) {
        auto* curve = new QCPCurve(x_, y_);
        QColor colour = line.series ? styleOf(*line.series).colour : theme_.shade(0.5);
        colour.setAlphaF(static_cast<float>(line.opacity));
        // Qt strokes a long, jagged path with a wide pen very slowly.
        const double width = line.points.size() > 100 && line.weight == 1 ? 1 : 1.4 * line.weight;
        const Qt::PenStyle usual = line.series && line.weight >= 1 ? styleOf(*line.series).dashes : Qt::SolidLine;
        curve->setPen(QPen(colour, width * theme_.lineScale(), line.isDashed ? Qt::DashLine : usual));
        if (theme_.isGrey && standsAlone && line.series && !line.hover.isEmpty()) {
            constexpr int markersPerLine = 6;
            curve->setScatterStyle(markerOf(*line.series));
            curve->setScatterSkip(static_cast<int>(line.points.size()) / markersPerLine +
                                  static_cast<int>(*line.series));
        }
        for (const QPointF& point : line.points) {
            curve->addData(point.x(), point.y());
        }
    }

    void addBand(const Band& band) {
        auto* curve = new QCPCurve(x_, y_);
        curve->setPen(Qt::NoPen);
        curve->setBrush(tint(styleOf(band.series).colour));
        for (const QPointF& point : band.outline) {
            curve->addData(point.x(), point.y());
        }
    }

    void addBox(const BoxMark& mark, double thickness) {
        const QColor colour = styleOf(mark.series).colour;
        const Box& box = mark.box;
        auto* plottable = new QCPStatisticalBox(y_, x_);
        plottable->setPen(QPen(colour, 1.2));
        plottable->setBrush(tint(colour));
        plottable->setWhiskerPen(QPen(colour, 1.2));
        plottable->setWhiskerBarPen(QPen(colour, 1.2));
        plottable->setMedianPen(QPen(theme_.ink, 1.6, Qt::SolidLine, Qt::FlatCap));
        plottable->setOutlierStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, colour, 2));
        plottable->setWidth(thickness);
        plottable->setWhiskerWidth(thickness / 2);
        plottable->addData(mark.row, box.lowerWhisker, box.lowerQuartile, box.median, box.upperQuartile,
                           box.upperWhisker, {box.outliers.begin(), box.outliers.end()});
    }

    void addBars(size_t series, const std::vector<Bar>& all, bool onRows) {
        QCPBars* bars = nullptr;
        for (const Bar& bar : all) {
            if (bar.series != series) {
                continue;
            }
            const double base = onRows ? bar.row + barFoot : bar.base;
            if (!bars || bars->width() != bar.width || bars->baseValue() != base) {
                bars = new QCPBars(x_, y_);
                const auto [pen, brush] = barStyleOf(chart_.series[series], theme_);
                bars->setPen(pen);
                bars->setBrush(brush);
                bars->setBaseValue(base);
                bars->setWidth(bar.width);
            }
            bars->addData(bar.at, onRows ? -barReach * bar.height : bar.height);
        }
    }

    QCPErrorBars* errorBars(QCPCurve* curve, QCPErrorBars::ErrorType direction, const QColor& colour) {
        auto* bars = new QCPErrorBars(x_, y_);
        bars->setDataPlottable(curve);
        bars->setErrorType(direction);
        bars->setPen(QPen(colour, 1.2 * theme_.lineScale()));
        bars->setWhiskerWidth(1.4 * layout_.markerRadius);
        bars->setSymbolGap(0);
        bars->setAntialiased(true);
        bars->setLayer("grid"); // Beneath every marker.
        return bars;
    }

    void addPoints(size_t series, const Panel& panel) {
        const DesignStyle style = styleOf(series);
        // QCPCurve keeps its points in the given order. That matters because error bars are matched to points by index.
        auto* curve = new QCPCurve(x_, y_);
        curve->setName(chart_.series[series].name);
        curve->setLineStyle(QCPCurve::lsNone);
        curve->setScatterStyle(markerOf(series));
        const QColor barColour = panel.faintBars ? tint(style.colour) : style.colour;
        QCPErrorBars* across = errorBars(curve, QCPErrorBars::etKeyError, barColour);
        QCPErrorBars* upDown = errorBars(curve, QCPErrorBars::etValueError, barColour);
        for (const Point& point : panel.points) {
            const QPointF at = point.at;
            if (point.series != series || point.opacity < 1 || point.isHollow || std::isnan(at.x() + at.y())) {
                continue;
            }
            curve->addData(at.x(), at.y());
            across->addData(at.x() - point.across.lower, point.across.upper - at.x());
            upDown->addData(at.y() - point.upDown.lower, point.upDown.upper - at.y());
            if (point.ringed) {
                auto* ring = new QCPCurve(x_, y_);
                ring->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssCircle, theme_.ink, 2 * layout_.ringRadius));
                ring->addData(at.x(), at.y());
            }
        }
    }

    QCPAxisRect& rect_;
    QCPAxis* x_;
    QCPAxis* y_;
    const Chart& chart_;
    const ChartLayout& layout_;
    const Theme& theme_;
};

void clear(QCustomPlot& plot) {
    plot.clearPlottables();
    plot.clearItems();
    plot.plotLayout()->clear();
    qDeleteAll(plot.layer("legend")->children());
}

} // namespace

void drawChart(QCustomPlot& plot, const Chart& chart, const ChartLayout& layout, const Theme& theme) {
    clear(plot);
    plot.setAutoAddPlottableToLegend(false);
    plot.setLocale(QLocale::c());
    plot.setBackground(theme.paper);
    auto* canvas = new QCPLayoutInset;
    plot.plotLayout()->addElement(0, 0, canvas);
    for (size_t i = 0; i < chart.panels.size(); ++i) {
        // Every rect covers the whole plot, and its margins put the panel exactly where the layout says.
        const QRect area = layout.panels[i].area;
        const QRect whole = plot.viewport();
        auto* rect = new QCPAxisRect(&plot);
        canvas->addElement(rect, QRectF(0, 0, 1, 1));
        rect->setMinimumSize(1, 1); // A panel of one row is lower than the default of 50 pixels.
        rect->setAutoMargins(QCP::msNone);
        rect->setMargins({area.left(), area.top(), whole.right() - area.right(), whole.bottom() - area.bottom()});
        // Listing the sides fixes the order of the axes, so the exported bytes are reproducible. Without an argument,
        // `axes()` uses a random hash order.
        for (QCPAxis* axis : rect->axes(QCPAxis::atLeft | QCPAxis::atRight | QCPAxis::atTop | QCPAxis::atBottom)) {
            axis->setLayer("axes");
            axis->grid()->setLayer("background");
        }
        PanelDrawing(*rect, chart, layout, theme).draw(chart.panels[i], layout.panels[i]);
    }
    new Lettering(&plot, chart.series, layout, theme);
}

} // namespace evenhand
