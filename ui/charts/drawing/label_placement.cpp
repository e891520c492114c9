#include "ui/charts/drawing/label_placement.h"

#include <QLineF>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

constexpr int directions = 16;
constexpr double ringStep = 9;
/// The penalty for each crossing of a leader line, expressed as a distance in pixels.
constexpr double crossingCost = 160;

bool crosses(const QLineF& line, const QRectF& box) {
    return line.intersects({box.topLeft(), box.bottomRight()}, nullptr) == QLineF::BoundedIntersection ||
           line.intersects({box.topRight(), box.bottomLeft()}, nullptr) == QLineF::BoundedIntersection;
}

class Placer {
public:
    Placer(const std::vector<LabelRequest>& requests, std::vector<QRectF> obstacles, const QRectF& area,
           double markerRadius)
        : requests_(requests), area_(area), radius_(markerRadius), taken_(std::move(obstacles)) {
        for (const LabelRequest& request : requests) {
            taken_.push_back(markerBox(request.anchor));
        }
    }

    QRectF place(const LabelRequest& request) {
        QRectF best;
        double bestCost = HUGE_VAL;
        const double farthest = request.mustStandNear ? ringStep : std::max(area_.width(), area_.height());
        for (int ring = 0; ring * ringStep < std::min(bestCost, farthest); ++ring) {
            for (int direction = 0; direction < directions; ++direction) {
                const QRectF candidate = candidateAt(request, radius_ + 2 + ring * ringStep, direction);
                if (ring * ringStep >= bestCost || !isFree(candidate) ||
                    (request.mustStandNear && !isNearestTo(request.anchor, candidate))) {
                    continue;
                }
                // Diagonal positions are preferred, because error bars are horizontal or vertical.
                const double cost = ring * ringStep + (direction % 4 == 2 ? 0 : 3) +
                                    crossingCost * crossings(request.anchor, candidate);
                if (cost < bestCost) {
                    best = candidate;
                    bestCost = cost;
                }
            }
        }
        if (!best.isNull()) {
            taken_.push_back(best.adjusted(-3, 0, 3, 0));
            leaders_.emplace_back(request.anchor, nearestPoint(best, request.anchor));
        }
        return best;
    }

private:
    QRectF markerBox(QPointF centre) const {
        return {centre - QPointF(radius_, radius_) * 0.7, QSizeF(radius_, radius_) * 1.4};
    }

    static QRectF candidateAt(const LabelRequest& request, double distance, int direction) {
        const QPointF unit = QLineF::fromPolar(1, 360.0 * direction / directions).p2();
        const auto side = [](double part) { return std::abs(part) < 0.1 ? 0 : std::copysign(0.5, part); };
        QRectF box({}, request.size);
        box.moveCenter(request.anchor + unit * distance +
                       QPointF(side(unit.x()) * request.size.width(), side(unit.y()) * request.size.height()));
        return box;
    }

    bool isFree(const QRectF& box) const {
        return area_.contains(box) &&
               std::ranges::none_of(taken_, [&](const QRectF& other) { return other.intersects(box); });
    }

    bool isNearestTo(QPointF anchor, const QRectF& box) const {
        const auto distanceOf = [&box](QPointF point) { return QLineF(point, nearestPoint(box, point)).length(); };
        return std::ranges::all_of(requests_, [&](const LabelRequest& other) {
            return other.anchor == anchor || distanceOf(other.anchor) > 1.5 * distanceOf(anchor);
        });
    }

    double crossings(QPointF anchor, const QRectF& box) const {
        const QLineF leader(anchor, nearestPoint(box, anchor));
        const auto throughOthers = std::ranges::count_if(
            taken_, [&](const QRectF& other) { return !other.contains(anchor) && crosses(leader, other); });
        const auto throughThis = std::ranges::count_if(leaders_, [&](const QLineF& other) {
            return crosses(other, box) ||
                   (other.p1() != anchor && other.intersects(leader, nullptr) == QLineF::BoundedIntersection);
        });
        return static_cast<double>(throughOthers + throughThis);
    }

    const std::vector<LabelRequest>& requests_;
    QRectF area_;
    double radius_;
    std::vector<QRectF> taken_;
    std::vector<QLineF> leaders_;
};

} // namespace

std::vector<QRectF> placeLabels(const std::vector<LabelRequest>& requests, const std::vector<QRectF>& obstacles,
                                const QRectF& area, double markerRadius) {
    // Labels in crowded areas are placed first, while there is still space near their anchors.
    std::vector<double> crowding;
    crowding.reserve(requests.size());
    for (const LabelRequest& request : requests) {
        crowding.push_back(
            std::accumulate(requests.begin(), requests.end(), 0.0, [&](double sum, const LabelRequest& other) {
                return sum + 1 / (20 + QLineF(request.anchor, other.anchor).length());
            }));
    }
    std::vector<size_t> order(requests.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](size_t index) { return crowding[index]; });

    std::ranges::stable_partition(order, [&](size_t index) { return requests[index].mustStandNear; });
    Placer placer(requests, obstacles, area, markerRadius);
    std::vector<QRectF> placed(requests.size());
    for (const size_t index : order) {
        placed[index] = placer.place(requests[index]);
    }
    return placed;
}

QPointF nearestPoint(const QRectF& rectangle, QPointF point) {
    return {std::clamp(point.x(), rectangle.left(), rectangle.right()),
            std::clamp(point.y(), rectangle.top(), rectangle.bottom())};
}

} // namespace evenhand
