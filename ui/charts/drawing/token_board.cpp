#include "ui/charts/drawing/token_board.h"

#include <QPainter>

namespace evenhand {

double placeBoard(ChartLayout& layout, const TokenBoard& board, const QFont& font, const QRectF& area) {
    if (board.lanes.isEmpty()) {
        return 0;
    }
    const double em = font.pixelSize();
    const double laneHeight = std::min(1.7 * em, 0.3 * area.height() / static_cast<double>(board.lanes.size()));
    double left = area.left();
    for (const QString& lane : board.lanes) {
        left = std::max(left, area.left() + widthOf(lane, font) + 0.5 * em);
    }
    for (qsizetype lane = 0; lane < board.lanes.size(); ++lane) {
        const double top = area.top() + laneHeight * static_cast<double>(lane);
        layout.texts.push_back({{area.left(), top, left - area.left(), laneHeight},
                                board.lanes[lane],
                                font,
                                Qt::AlignVCenter,
                                0,
                                quietInk});
        if (!board.lanes[lane].isEmpty()) {
            layout.fills.push_back({{left, top + 1, area.right() - left, laneHeight - 2}, 0.05});
        }
    }
    const double step = (area.right() - left) / (board.columns + 0.4);
    for (const Token& token : board.tokens) {
        layout.tokens.push_back({{left + step * (token.at.x() + 0.7), area.top() + laneHeight * (token.at.y() + 0.5)},
                                 std::min(0.36 * step, 0.3 * laneHeight),
                                 token});
    }
    return laneHeight * static_cast<double>(board.lanes.size()) + 0.4 * em;
}

void placeTokens(ChartLayout& layout, const Panel& panel, const PanelFrame& frame, double em) {
    const QPointF room = frame.pixelOf({panel.roomOfToken.width(), panel.roomOfToken.height()}) - frame.pixelOf({0, 0});
    const double radius = std::clamp(0.46 * std::min(std::abs(room.x()), std::abs(room.y())), 0.08 * em, 0.4 * em);
    for (const Token& token : panel.tokens) {
        if (const QPointF centre = frame.pixelOf(token.at);
            QRectF(frame.area).adjusted(-1, -1, 1, 1).contains(centre)) {
            layout.tokens.push_back({centre, radius, token});
        }
    }
}

void paintToken(QPainter& painter, const PlacedToken& placed, const QColor& colour, const Theme& theme) {
    const Token& token = placed.token;
    const auto draw = [&](double radius, const QPen& pen, const QBrush& brush) {
        const QRectF box(placed.centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
        painter.setPen(pen);
        painter.setBrush(brush);
        painter.drawRoundedRect(box, token.isSquare ? 1 : radius, token.isSquare ? 1 : radius);
    };
    painter.save();
    if (token.isNew) {
        draw(placed.radius + 3.5, QPen(theme.ink, 1.2), Qt::NoBrush);
    }
    if (token.isEmptyPlace) {
        draw(placed.radius, QPen(colour, 1.6, Qt::DotLine), Qt::NoBrush);
    } else {
        const double penWidth = std::clamp(0.3 * placed.radius, 1.0, 2.0);
        const double radius = placed.radius - penWidth / 4;
        draw(radius, QPen(colour, penWidth), token.isFilled ? colour : theme.paper);
        if (token.isHalfFilled) {
            constexpr int quarterTurn = 90 * 16;
            painter.setBrush(colour);
            painter.setPen(Qt::NoPen);
            painter.drawPie(QRectF(placed.centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)),
                            quarterTurn, 2 * quarterTurn);
        }
    }
    painter.restore();
}

} // namespace evenhand
