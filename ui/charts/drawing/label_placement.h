#pragma once

#include <QRectF>

#include <vector>

namespace evenhand {

struct LabelRequest {
    QPointF anchor;
    QSizeF size;
    bool mustStandNear = false; ///< It gets no leader line, and must be nearer to its own anchor than to any other.
};

/// Puts each label as near its anchor as it can without covering another label, an obstacle or a marker, or leaving
/// the area. A label that finds no free place gets a null rectangle.
std::vector<QRectF> placeLabels(const std::vector<LabelRequest>& requests, const std::vector<QRectF>& obstacles,
                                const QRectF& area, double markerRadius);

/// The point of the rectangle that is nearest to `point`: where a leader line ends.
QPointF nearestPoint(const QRectF& rectangle, QPointF point);

} // namespace evenhand
