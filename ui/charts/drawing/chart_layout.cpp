#include "ui/charts/drawing/chart_layout.h"

#include "ui/charts/drawing/label_placement.h"

#include <QFontMetricsF>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace evenhand {
namespace {

constexpr int wrapped = Qt::TextWordWrap;
constexpr double slant = 35;

QSizeF wrappedSize(const QString& text, const QFont& font, double width) {
    return text.isEmpty() ? QSizeF(0, 0) : QFontMetricsF(font).boundingRect({0, 0, width, 0}, wrapped, text).size();
}

QString elided(const QString& text, const QFont& font, double width) {
    return QFontMetricsF(font).elidedText(text, Qt::ElideMiddle, width);
}

double widestOf(const QStringList& texts, const QFont& font) {
    double widest = 0;
    for (const QString& text : texts) {
        widest = std::max(widest, widthOf(text, font));
    }
    return widest;
}

class Layouter {
public:
    Layouter(const Chart& chart, const Theme& theme, QSize size)
        : chart_(chart), font_(theme.font), em_(font_.pixelSize()), line_(QFontMetricsF(font_).height()),
          small_(resized(font_, 0.92 * em_)), bold_(resized(font_, em_, true)),
          free_(QRectF(QPointF(), size).adjusted(0.7 * em_, 0.6 * em_, -1.2 * em_, -0.5 * em_)) {}

    ChartLayout layOut(const Ranges& ranges) {
        if (chart_.isEmpty()) {
            layout_.texts.push_back({free_, chart_.sentence, font_, Qt::AlignCenter | wrapped, 0, quietInk});
            return layout_;
        }
        placeTitleAndNotes();
        if (!chart_.table.rows.isEmpty()) {
            const double width = free_.width() * (chart_.panels.empty() ? 1 : 0.46);
            placeTable(layout_, chart_.table, resized(font_, (chart_.panels.empty() ? 1 : 1.2) * em_),
                       {free_.topLeft(), QSizeF(width, free_.height())});
            free_.setLeft(free_.left() + width + em_);
        }
        if (chart_.panels.empty()) {
            return layout_;
        }
        const double lineNamesWidth = widthOfLineNames(chart_, font_, free_.width());
        free_.setRight(free_.right() - lineNamesWidth);
        if (chart_.hasLegend && lineNamesWidth == 0) {
            placeLegend();
        }
        const size_t rowsBelow = chart_.panels.front().rowsBelow.size();
        free_.setBottom(free_.bottom() - line_ * static_cast<double>(rowsBelow > 0 ? rowsBelow + 1 : 0));
        const std::span panels(chart_.panels);
        const size_t perRow = chart_.stacksPanels && panels.size() > 2 ? (panels.size() + 1) / 2 : panels.size();
        if (perRow < panels.size()) {
            free_.setHeight((free_.height() - line_) / 2);
        }
        for (size_t first = 0; first < panels.size(); first += perRow) {
            free_.translate(0, first > 0 ? free_.height() + line_ : 0);
            placePanels(panels.subspan(first, std::min(perRow, panels.size() - first)),
                        std::span(ranges).subspan(first), perRow);
        }
        if (lineNamesWidth > 0) {
            placeLineNames(layout_, chart_, font_);
        }
        placeRowsBelow(chart_.panels.front(), layout_.panels.front());
        for (size_t i = 0; i < chart_.panels.size(); ++i) {
            placeReferenceLabels(chart_.panels[i], layout_.panels[i]);
            placePointLabels(chart_.panels[i], layout_.panels[i]);
            placeCaptions(chart_.panels[i], layout_.panels[i]);
            for (const Tile& tile : chart_.panels[i].tiles) {
                const PanelFrame& frame = layout_.panels[i];
                layout_.texts.push_back(
                    {{frame.pixelOf(tile.at - QPointF(0.5, 0.5)), frame.pixelOf(tile.at + QPointF(0.5, 0.5))},
                     tile.text,
                     small_});
            }
        }
        return layout_;
    }

private:
    void placeTitleAndNotes() {
        const QFont titleFont = resized(font_, 1.1 * em_, true);
        const double titleHeight = wrappedSize(chart_.title, titleFont, free_.width()).height();
        layout_.texts.push_back(
            {{free_.topLeft(), QSizeF(free_.width(), titleHeight)}, chart_.title, titleFont, wrapped});
        free_.setTop(free_.top() + titleHeight + 0.5 * em_);

        const QString notes = chart_.notes.join(' ');
        const double notesHeight = wrappedSize(notes, small_, free_.width()).height();
        free_.setBottom(free_.bottom() - notesHeight);
        layout_.texts.push_back(
            {{free_.bottomLeft(), QSizeF(free_.width(), notesHeight)}, notes, small_, wrapped, 0, quietInk});
        free_.setBottom(free_.bottom() - 0.6 * em_);
    }

    void placeLegend() {
        QPointF next = free_.topLeft();
        for (size_t series = 0; series < chart_.series.size(); ++series) {
            const QString name = elided(chart_.series[series].name, font_, free_.width() / 2);
            const double width = widthOf(name, font_);
            if (next.x() > free_.left() && next.x() + 1.4 * em_ + width > free_.right()) {
                next = {free_.left(), next.y() + 1.15 * line_};
            }
            layout_.markers.push_back({next + QPointF(0.6 * em_, line_ / 2), series});
            layout_.texts.push_back({{next + QPointF(1.4 * em_, 0), QSizeF(width, line_)}, name, font_, Qt::AlignLeft});
            next.rx() += width + 2.6 * em_;
        }
        free_.setTop(next.y() + line_ + 0.5 * em_);
    }

    void placePanels(std::span<const Panel> panels, std::span<const PanelRange> ranges, size_t perRow) {
        const Panel& first = panels.front();
        const auto count = static_cast<double>(perRow);
        const double notesWidth = chart_.isScorecard ? 0.85 * widestOf(first.y.categoryNotes, font_) : 0;
        const double largestShareForNames = chart_.isScorecard ? 0.29 : 0.27;
        const double namesWidth =
            std::min(std::max(widestOf(first.y.categories, font_), notesWidth) + (chart_.isScorecard ? 2 * em_ : 0),
                     largestShareForNames * free_.width());
        const double left = free_.left() + (first.y.isCategorical() ? namesWidth + 0.7 * em_ : line_ + 3.6 * em_);
        const double gap = (first.y.isCategorical() ? 1.8 : 3) * em_;
        const double width = std::max((free_.right() - left - (count - 1) * gap) / count, 1.0);

        double titleHeight = 0;
        double labelHeight = 0;
        double subtitleHeight = 0;
        bool labelsAbove = false;
        for (const Panel& panel : panels) {
            titleHeight = std::max(titleHeight, wrappedSize(panel.title, bold_, width + em_).height());
            subtitleHeight = std::max(subtitleHeight, wrappedSize(panel.subtitle, small_, width + em_).height());
            labelHeight = std::max(labelHeight, wrappedSize(panel.x.label, font_, width + em_).height());
            labelsAbove = labelsAbove || std::ranges::any_of(panel.references, [](const Reference& reference) {
                              return reference.kind == Reference::AtX && !reference.label.isEmpty();
                          });
        }
        const double tickHeight = first.x.isCategorical() ? columnNamesHeight(first.x, width) : line_;
        const double bottom = free_.bottom() - labelHeight - tickHeight - 0.9 * em_;
        const double top = first.tableAbove.rows.isEmpty() ? free_.top() + titleHeight + 1.15 * subtitleHeight +
                                                                 (labelsAbove ? line_ : 0) + 0.3 * em_
                                                           : bottom - 1.9 * em_;
        const double height = std::max(bottom - top, 1.0);
        for (size_t i = 0; i < panels.size(); ++i) {
            const Panel& panel = panels[i];
            const QRectF area(left + static_cast<double>(i) * (width + gap), top, width, height);
            layout_.panels.push_back({area.toRect(), ranges[i], panel.y.isCategorical()});
            const QRectF wide = area.adjusted(-em_ / 2, 0, em_ / 2, 0);
            layout_.texts.push_back({{wide.left(), free_.top(), wide.width(), titleHeight},
                                     panel.title,
                                     bold_,
                                     Qt::AlignHCenter | Qt::AlignBottom | wrapped});
            layout_.texts.push_back({{wide.left(), free_.top() + titleHeight, wide.width(), subtitleHeight},
                                     panel.subtitle,
                                     small_,
                                     Qt::AlignHCenter | wrapped,
                                     0,
                                     quietInk});
            layout_.texts.push_back({{wide.left(), free_.bottom() - labelHeight, wide.width(), labelHeight},
                                     panel.x.label,
                                     font_,
                                     Qt::AlignHCenter | wrapped});
            placeColumnNames(panel.x, layout_.panels.back(), tickHeight);
            placeAccount(panel, {QPointF(area.left(), free_.top() + titleHeight + 0.3 * em_),
                                 QPointF(area.right(), top - 1.3 * line_)});
            placeBarTexts(panel, layout_.panels.back());
        }
        if (chart_.isScorecard) {
            placeRowNames(layout_, chart_, font_, free_.left(), free_.left() + namesWidth);
        } else {
            placeVerticalAxis(first.y, layout_.panels[layout_.panels.size() - panels.size()], namesWidth);
        }
        sizeMarkers(first, width, height);
    }

    void placeAccount(const Panel& panel, QRectF area) {
        if (!panel.tableAbove.rows.isEmpty()) {
            area.setTop(area.top() + placeBoard(layout_, panel.board, small_, area));
            // Room for three lines at least, so that the table holds still as the words change.
            const double height = std::max(wrappedSize(panel.explanation, font_, area.width()).height(), 3 * line_);
            area.setBottom(area.bottom() - height);
            layout_.texts.push_back(
                {{area.bottomLeft(), QSizeF(area.width(), height)}, panel.explanation, font_, wrapped});
            placeTable(layout_, panel.tableAbove, font_, area);
        }
    }

    void placeBarTexts(const Panel& panel, const PanelFrame& frame) {
        for (const Bar& bar : panel.bars) {
            const QRectF box(frame.pixelOf({bar.at - bar.width / 2, bar.row - 0.4}),
                             frame.pixelOf({bar.at + bar.width / 2, bar.row + 0.4}));
            if (!bar.text.isEmpty() && widthOf(bar.text, bold_) <= box.width()) {
                layout_.texts.push_back({box, bar.text, bold_});
            }
        }
    }

    /// Each row starts with its series' marker.
    void placeRowsBelow(const Panel& panel, const PanelFrame& frame) {
        double top = free_.bottom();
        if (!panel.rowsBelow.empty()) {
            layout_.texts.push_back(
                {{free_.left(), top, free_.width(), line_}, panel.rowsHeading, bold_, Qt::AlignLeft});
        }
        for (const AxisRow& row : panel.rowsBelow) {
            top += line_;
            layout_.markers.push_back({{free_.left() + 0.6 * em_, top + line_ / 2}, row.series});
            double taken = free_.left() + 1.2 * em_;
            for (qsizetype i = 0; i < row.entries.size(); ++i) {
                const double middle = frame.pixelOf({panel.x.ticks[static_cast<size_t>(i)], 0}).x();
                const double width = widthOf(panel.rowsBelow.front().entries.front(), small_);
                if (middle - width / 2 >= taken && middle <= frame.area.right()) {
                    layout_.texts.push_back({{middle - width / 2, top, width, line_}, row.entries[i], small_});
                    taken = middle + width / 2 + 2;
                }
            }
        }
    }

    void sizeMarkers(const Panel& panel, double width, double height) {
        double room = em_ * 10;
        if (panel.y.isCategorical()) {
            room = height / static_cast<double>(panel.y.categories.size());
        } else if (!std::isnan(panel.y.window.lower)) {
            room = height / (panel.y.window.upper - panel.y.window.lower);
        } else if (panel.x.isCategorical()) {
            room = 1.3 * width / static_cast<double>(std::max<size_t>(panel.points.size(), 1));
        }
        layout_.markerRadius = std::clamp(0.3 * room, 0.22 * em_, 0.38 * em_);
        layout_.ringRadius = 2.2 * layout_.markerRadius;
    }

    void placeVerticalAxis(const Axis& axis, const PanelFrame& frame, double namesWidth) {
        if (!axis.isCategorical()) {
            const double length = frame.area.height() + 3 * em_;
            QFont font = font_;
            while (widthOf(axis.label, font) > length && font.pixelSize() > 0.8 * em_) {
                font = resized(font, font.pixelSize() - 1);
            }
            const QPointF end(free_.left() + line_ / 2, frame.area.top() - 1.5 * em_);
            layout_.texts.push_back({{end - QPointF(length, line_ / 2), QSizeF(length, line_)},
                                     elided(axis.label, font, length),
                                     font,
                                     Qt::AlignCenter,
                                     -90});
            return;
        }
        const double rowHeight = frame.area.height() / static_cast<double>(axis.categories.size());
        const QFont font = rowHeight < line_ ? resized(font_, std::floor(em_ * rowHeight / line_)) : font_;
        for (qsizetype row = 0; row < axis.categories.size(); ++row) {
            const QString& name = axis.categories[row];
            const QSizeF size = wrappedSize(name, font, namesWidth);
            const bool fits = size.width() <= namesWidth && size.height() <= rowHeight;
            const double middle = frame.pixelOf({0, static_cast<double>(row)}).y();
            layout_.texts.push_back({{free_.left(), middle - rowHeight / 2, namesWidth, rowHeight},
                                     fits ? name : elided(name, font, namesWidth),
                                     font,
                                     static_cast<int>(Qt::AlignRight | Qt::AlignVCenter) | (fits ? wrapped : 0)});
        }
    }

    static double columnWidth(const Axis& axis, double width) {
        return width / static_cast<double>(axis.categories.size()) - 4;
    }

    bool namesFitLevel(const Axis& axis, double width) const {
        return std::ranges::all_of(axis.categories, [&](const QString& name) {
            const QSizeF size = wrappedSize(name, font_, columnWidth(axis, width));
            return size.width() <= columnWidth(axis, width) && size.height() <= 5.5 * line_;
        });
    }

    double columnNamesHeight(const Axis& axis, double width) const {
        if (!namesFitLevel(axis, width)) {
            return std::min(widestOf(axis.categories, small_), 14 * em_) * std::sin(slant * std::numbers::pi / 180) +
                   line_;
        }
        double height = 0;
        for (const QString& name : axis.categories) {
            height = std::max(height, wrappedSize(name, font_, columnWidth(axis, width)).height());
        }
        return height;
    }

    void placeColumnNames(const Axis& axis, const PanelFrame& frame, double height) {
        const double top = frame.area.y() + frame.area.height() + 0.4 * em_;
        const bool level = axis.isCategorical() && namesFitLevel(axis, frame.area.width());
        for (qsizetype column = 0; column < axis.categories.size(); ++column) {
            const QString& name = axis.categories[column];
            const double middle = frame.pixelOf({static_cast<double>(column), 0}).x();
            if (level) {
                const double width = columnWidth(axis, frame.area.width());
                layout_.texts.push_back(
                    {{middle - width / 2, top, width, height}, name, font_, Qt::AlignHCenter | wrapped});
            } else {
                const double length =
                    std::min(14 * em_, (middle - free_.left()) / std::cos(slant * std::numbers::pi / 180));
                layout_.texts.push_back({{middle - length, top, length, line_},
                                         elided(name, small_, length),
                                         small_,
                                         Qt::AlignRight,
                                         -slant});
            }
        }
    }

    void placeReferenceLabels(const Panel& panel, const PanelFrame& frame) {
        const QRectF area = frame.area;
        for (const Reference& reference : panel.references) {
            const QPointF at = frame.pixelOf({reference.value, reference.value});
            const double width = widthOf(reference.label, small_);
            QRectF box(0, 0, width, line_);
            if (reference.kind == Reference::AtX && at.x() >= area.left() && at.x() <= area.right()) {
                box.moveBottomLeft(
                    {std::max(std::min(at.x() - width / 2, area.right() - width), area.left()), area.top()});
            } else if (reference.kind == Reference::AtY && at.y() >= area.top() + line_ && at.y() <= area.bottom()) {
                box.moveBottomLeft({area.left() + 3, at.y()});
            } else {
                continue;
            }
            layout_.texts.push_back({box, reference.label, small_, Qt::AlignCenter, 0, quietInk});
        }
    }

    void placeCaptions(const Panel& panel, const PanelFrame& frame) {
        const QRectF area = frame.area;
        const QFont& font = chart_.isScorecard ? font_ : small_;
        const bool rowsHaveRoom = area.height() >= line_ * static_cast<double>(panel.y.categories.size());
        for (const Point& point : panel.points) {
            const QPointF at = frame.pixelOf(point.at);
            if (point.caption.isEmpty() || !rowsHaveRoom || !area.contains(at)) {
                continue;
            }
            const double reach = point.ringed ? layout_.ringRadius : 1.3 * layout_.markerRadius;
            const double after = std::fmax(frame.pixelOf({point.across.upper, 0}).x(), at.x() + reach) + 3;
            const double before = std::fmin(frame.pixelOf({point.across.lower, 0}).x(), at.x() - reach) - 3;
            QRectF box(after, at.y() - line_ / 2, widthOf(point.caption, font), line_);
            if (!chart_.isScorecard && area.height() >= 3 * line_ * static_cast<double>(panel.y.categories.size())) {
                box.moveBottomLeft(
                    {std::max(std::min(at.x() - box.width() / 2, area.right() - box.width()), area.left() + 1),
                     at.y() - reach});
            } else if (box.right() > area.right() + em_) {
                box.moveRight(before);
                if (box.left() < area.left()) { // The error bar leaves no room at either end.
                    box.moveLeft(at.x() + reach + 3);
                }
            }
            if (box.left() >= area.left() && box.right() <= area.right() + em_) {
                layout_.texts.push_back(
                    {box, point.caption, font, Qt::AlignCenter, 0, chart_.isScorecard ? 1 : quietInk, true});
            }
        }
    }

    void placePointLabels(const Panel& panel, const PanelFrame& frame) {
        const bool isCrowded = panel.points.size() > 100;
        const bool hasHollowPoints = std::ranges::any_of(panel.points, &Point::isHollow);
        std::vector<LabelRequest> requests;
        std::vector<PlacedText> labels;
        std::vector<const Point*> labelled;
        for (const Point& point : panel.points) {
            const QPointF anchor = frame.pixelOf(point.at);
            if (point.label.isEmpty() || !QRectF(frame.area).contains(anchor)) {
                continue;
            }
            // Labels that had to stand far from a tight group of points would be hard to match to them.
            const auto isNear = [&](const LabelRequest& other) {
                return QLineF(anchor, other.anchor).length() < 0.8 * line_;
            };
            if (point.isHollow && std::ranges::any_of(requests, isNear)) {
                continue;
            }
            QFont font = panel.points.size() > 12 || point.isHollow ? small_ : font_;
            font.setBold(isCrowded || (hasHollowPoints && !point.isHollow));
            labels.push_back({{},
                              elided(point.label, font, frame.area.width() / 3.0),
                              font,
                              Qt::AlignCenter,
                              0,
                              point.isHollow ? quietInk : 1,
                              isCrowded || font.bold()});
            labelled.push_back(&point);
            requests.push_back({anchor, {widthOf(labels.back().text, font), QFontMetricsF(font).height()}});
        }
        const std::vector<QRectF> boxes =
            placeLabels(requests, frame.area, hasHollowPoints ? layout_.markerRadius : layout_.ringRadius);
        for (size_t i = 0; i < boxes.size(); ++i) {
            if (boxes[i].isNull()) {
                continue;
            }
            layout_.texts.emplace_back(labels[i]).box = boxes[i];
            const QLineF leader(requests[i].anchor, nearestPoint(boxes[i], requests[i].anchor));
            if (leader.length() > 2 * layout_.markerRadius) {
                layout_.leaders.emplace_back(
                    QLineF(leader.pointAt(layout_.markerRadius / leader.length()), leader.p2()), labelled[i]->series);
            }
        }
    }

    const Chart& chart_;
    QFont font_;
    double em_;
    double line_;
    QFont small_;
    QFont bold_;
    QRectF free_; ///< What is left for the panels.
    ChartLayout layout_;
};

} // namespace

QFont resized(QFont font, double pixels, bool bold) {
    font.setPixelSize(std::max(6, qRound(pixels)));
    font.setBold(bold);
    return font;
}

double widthOf(const QString& text, const QFont& font) {
    return std::ceil(QFontMetricsF(font).horizontalAdvance(text)) + 1;
}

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

} // namespace evenhand
