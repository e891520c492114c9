#include "ui/charts/drawing/chart_layout.h"
#include "ui/charts/drawing/label_placement.h"

#include <QFontMetricsF>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

class PanelTexts {
public:
    PanelTexts(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type)
        : layout_(layout), panel_(chart.panels[panel]), frame_(layout.panels[panel]), area_(frame_.area), type_(type) {}

    void placeAll() {
        placeTilesAndBars();
        placeReferenceLabels();
        placeCaptions();
        placePointLabels();
    }

private:
    /// Later labels keep clear of it.
    void add(const PlacedText& text) {
        layout_.texts.push_back(text);
        taken_.push_back(text.box);
    }

    void placeTilesAndBars() {
        for (const Tile& tile : panel_.tiles) {
            const QRectF box(frame_.pixelOf(tile.at - QPointF(0.5, 0.5)), frame_.pixelOf(tile.at + QPointF(0.5, 0.5)));
            if (widthOf(tile.text, type_.minor) <= box.width()) {
                add({box, tile.text, type_.minor});
            } else {
                layout_.omitted.append(tile.text);
            }
        }
        for (const Bar& bar : panel_.bars) {
            const QRectF box(frame_.pixelOf({bar.at - bar.width / 2, bar.row - 0.4}),
                             frame_.pixelOf({bar.at + bar.width / 2, bar.row + 0.4}));
            if (!bar.text.isEmpty() && widthOf(bar.text, type_.bold) <= box.width()) {
                add({box, bar.text, type_.bold});
            }
        }
    }

    void placeReferenceLabels() {
        for (const Reference& reference : panel_.references) {
            const QPointF at = frame_.pixelOf({reference.value, reference.value});
            const double width = widthOf(reference.label, type_.minor);
            QRectF box(0, 0, width, type_.line);
            if (reference.kind == Reference::AtX && at.x() >= area_.left() && at.x() <= area_.right()) {
                box.moveBottomLeft(
                    {std::max(std::min(at.x() - width / 2, area_.right() - width), area_.left()), area_.top()});
            } else if (reference.kind == Reference::AtY && at.y() >= area_.top() && at.y() <= area_.bottom()) {
                box.moveBottomLeft(
                    {area_.left() + 3, at.y() < area_.top() + type_.line ? at.y() + type_.line : at.y()});
            } else {
                continue;
            }
            if (std::ranges::none_of(taken_, [&box](const QRectF& other) { return other.intersects(box); })) {
                add({box, reference.label, type_.minor, Qt::AlignCenter, 0, quietInk});
            }
        }
    }

    /// A caption follows the error bar. If it has no room there, it goes before the bar, or else onto it.
    void placeCaptions() {
        const double rowHeight =
            area_.height() / static_cast<double>(std::max<qsizetype>(panel_.y.categories.size(), 1));
        const double share = std::min(rowHeight / type_.line, 1.0);
        const QFont font = resized(type_.normal, std::floor(share * type_.em));
        for (const Point& point : panel_.points) {
            const QPointF at = frame_.pixelOf(point.at);
            if (point.caption.isEmpty() || !area_.contains(at)) {
                continue;
            }
            const double reach = (point.ringed ? layout_.ringRadius : 1.3 * layout_.markerRadius) + 3;
            const double width = widthOf(point.caption, font);
            const std::array lefts{std::fmax(frame_.pixelOf({point.across.upper, 0}).x() + 3, at.x() + reach),
                                   std::fmin(frame_.pixelOf({point.across.lower, 0}).x() - 3, at.x() - reach) - width,
                                   at.x() + reach, at.x() - reach - width};
            const auto* left = std::ranges::find_if(lefts, [&](double tried) {
                return tried >= area_.left() && tried + width <= area_.right() + type_.em;
            });
            if (constexpr double smallestShare = 0.7; left == lefts.end() || share < smallestShare) {
                layout_.omitted.append(point.caption);
                continue;
            }
            add({{*left, at.y() - share * type_.line / 2, width, share * type_.line},
                 point.caption,
                 font,
                 Qt::AlignCenter,
                 0,
                 1,
                 true});
        }
    }

    /// The label of a hollow point is a setting. It has its curve's colour, and is left out unless it can stand by its
    /// point.
    void placePointLabels() {
        const bool isCrowded = panel_.points.size() > 100;
        const bool hasHollowPoints = std::ranges::any_of(panel_.points, &Point::isHollow);
        const double radius =
            std::ranges::any_of(panel_.points, &Point::ringed) ? layout_.ringRadius : layout_.markerRadius;
        std::vector<LabelRequest> requests;
        std::vector<PlacedText> labels;
        std::vector<size_t> series;
        for (const Point& point : panel_.points) {
            const QPointF anchor = frame_.pixelOf(point.at);
            if (!area_.contains(anchor)) {
                continue;
            }
            if (point.label.isEmpty()) {
                if (!isCrowded) {
                    taken_.emplace_back(anchor - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
                }
                continue;
            }
            QFont font = panel_.points.size() > 12 || point.isHollow ? type_.minor : type_.normal;
            font.setBold(isCrowded || (hasHollowPoints && !point.isHollow));
            const QSizeF size =
                wrappedSize(point.label, font, std::max(area_.width() / 2.5, widestWordOf(point.label, font)));
            requests.push_back({anchor, size + QSizeF(2, 0), point.isHollow});
            labels.push_back({.text = point.label,
                              .font = font,
                              .flags = Qt::AlignCenter | Qt::TextWordWrap,
                              .masks = font.bold(),
                              .series = point.isHollow ? std::optional(point.series) : std::nullopt});
            series.push_back(point.series);
        }

        const std::vector<QRectF> boxes = placeLabels(requests, taken_, area_, radius);
        for (size_t i = 0; i < boxes.size(); ++i) {
            if (boxes[i].isNull()) {
                if (!requests[i].mustStandNear) {
                    layout_.omitted.append(labels[i].text);
                }
                continue;
            }
            layout_.texts.emplace_back(labels[i]).box = boxes[i];
            const QLineF leader(requests[i].anchor, nearestPoint(boxes[i], requests[i].anchor));
            if (leader.length() > 2 * layout_.markerRadius + 3) {
                layout_.leaders.emplace_back(
                    QLineF(leader.pointAt(layout_.markerRadius / leader.length()), leader.p2()), series[i]);
            }
        }
    }

    ChartLayout& layout_;
    const Panel& panel_;
    PanelFrame frame_;
    QRectF area_;
    const Typefaces& type_;
    std::vector<QRectF> taken_;
};

} // namespace

void placeTextsInPanel(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type) {
    PanelTexts(layout, chart, panel, type).placeAll();
}

} // namespace evenhand
