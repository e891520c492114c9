#include "ui/widgets/stacked_bars.h"

#include "ui/widgets/colours.h"
#include "ui/widgets/text.h"

#include <QPainter>

namespace evenhand {
namespace {

QString wholePercentOf(double share) {
    return QString("%1%").arg(100 * share, 0, 'f', 0);
}

void drawIfItFits(QPainter& painter, const QRectF& box, const QString& text) {
    if (painter.fontMetrics().horizontalAdvance(text) <= box.width()) {
        painter.drawText(box, Qt::AlignCenter, text);
    }
}

} // namespace

void StackedBars::showGroups(QStringList categories, std::vector<Group> groups) {
    categories_ = std::move(categories);
    groups_ = std::move(groups);
    QStringList lines;
    for (const Group& group : groups_) {
        QStringList parts;
        for (size_t category = 0; category < group.shares.size(); ++category) {
            parts.append(categories_.value(static_cast<qsizetype>(category)) + ": " +
                         wholePercentOf(group.shares[category]));
        }
        lines.append(group.name + ". " + parts.join(", "));
    }
    describe(this, accessibleName(), lines.join('\n'));
    setFixedHeight(static_cast<int>(groups_.size() + 1) * rowHeight());
    update();
}

void StackedBars::paintEvent(QPaintEvent* /*event*/) {
    constexpr double lightestTint = 0.1;
    constexpr double darkestTint = 0.6;
    QPainter painter(this);
    const int nameWidth = width() / 5;
    const double barWidth = width() - nameWidth;
    const QColor background = palette().color(QPalette::Base);
    int top = 0;
    for (const auto& [name, shares] : groups_) {
        top += rowHeight();
        painter.drawText(QRect(0, top, nameWidth, rowHeight() - 2), Qt::AlignVCenter,
                         fontMetrics().elidedText(name, Qt::ElideRight, nameWidth - 4));
        QRectF box(nameWidth, top, barWidth, rowHeight() - 2);
        painter.fillRect(box, shadeOf(palette(), 0.05));
        for (size_t category = 0; category < shares.size(); ++category) {
            const double place = static_cast<double>(category) / static_cast<double>(shares.size() - 1);
            box.setWidth(shares[category] * barWidth);
            painter.fillRect(box, background);
            painter.fillRect(box.adjusted(0, 0, -1, 0), mixOf(background, palette().color(QPalette::Highlight),
                                                              lightestTint + place * (darkestTint - lightestTint)));
            drawIfItFits(painter, box, wholePercentOf(shares[category]));
            if (top == rowHeight()) {
                drawIfItFits(painter, box.translated(0, -rowHeight()),
                             categories_.value(static_cast<qsizetype>(category)));
            }
            box.moveLeft(box.right());
        }
    }
}

} // namespace evenhand
