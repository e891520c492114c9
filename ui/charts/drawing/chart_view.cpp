#include "ui/charts/drawing/chart_view.h"

#include "core/base/translation.h"
#include "ui/charts/drawing/chart_drawing.h"
#include "ui/widgets/text.h"

#include <QEvent>
#include <QKeyEvent>
#include <QMap>
#include <QMouseEvent>
#include <QResizeEvent>
#include <QToolTip>
#include <QWheelEvent>

#include <qcustomplot.h>

#include <QFocusEvent>
#include <QFrame>
#include <QScopedValueRollback>
#include <cmath>

namespace evenhand {
namespace {

constexpr double hoverDistance = 12;
constexpr double clickDistance = 4;
constexpr double zoomPerStep = 0.8;
constexpr double panPerKey = 30;

/// Returns whether the two charts have the same title and axes, so that the old ranges can be kept.
bool hasSameAxes(const Chart& first, const Chart& second) {
    return first.title == second.title &&
           std::ranges::equal(first.panels, second.panels, [](const Panel& one, const Panel& other) {
               return one.x.label == other.x.label && one.y.label == other.y.label &&
                      one.x.categories.size() == other.x.categories.size() &&
                      one.y.categories.size() == other.y.categories.size();
           });
}

void rescale(Interval& range, double about, double factor, double shift) {
    const Interval scaled{about + (range.lower - about) * factor + shift,
                          about + (range.upper - about) * factor + shift};
    if (const double width = scaled.upper - scaled.lower; width > 1e-4 && width < 1e7) {
        range = scaled;
    }
}

} // namespace

ChartView::ChartView(QWidget* parent)
    : QWidget(parent), plot_(new QCustomPlot(this)), veil_(new QWidget(this)), focusFrame_(new QFrame(this)) {
    for (QWidget* child : std::initializer_list<QWidget*>{plot_, veil_, focusFrame_}) {
        child->setAttribute(Qt::WA_TransparentForMouseEvents);
        child->setFocusPolicy(Qt::NoFocus);
    }
    veil_->setAutoFillBackground(true);
    veil_->hide();
    focusFrame_->setObjectName("focus_frame");
    focusFrame_->setFrameStyle(QFrame::Box);
    focusFrame_->setForegroundRole(QPalette::Link);
    focusFrame_->hide();
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(420, 260);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void ChartView::setChart(Chart chart, bool final) {
    if (!hasSameAxes(chart, chart_)) {
        zoomed_ = false;
        ranges_.clear();
        draggedPanel_.reset();
    }
    chart_ = std::move(chart);
    if (!zoomed_) {
        ranges_ = steadyRanges(chart_, ranges_, final);
    }
    setAccessibleName(Text::tr("Chart: %1").arg(chart_.title));
    setAccessibleDescription(chart_.sentence);
    redraw();
    emit chartChanged();
}

Ranges ChartView::rangesForExport() const {
    return zoomed_ ? ranges_ : fittedRanges(chart_);
}

void ChartView::resetZoom() {
    zoomed_ = false;
    ranges_ = fittedRanges(chart_);
    redraw();
}

void ChartView::setFaded(bool faded) {
    veil_->setVisible(faded);
}

void ChartView::redraw() {
    const Theme theme = Theme::forScreen(palette(), font());
    QColor mist = theme.paper;
    mist.setAlphaF(0.65F);
    veil_->setPalette(QPalette(theme.ink, mist, mist, mist, mist, theme.ink, theme.ink, mist, mist));
    plot_->setBufferDevicePixelRatio(devicePixelRatioF());
    plot_->setViewport(rect());
    const QScopedValueRollback title(chart_.title, showsTitle_ ? chart_.title : QString());
    layout_ = layOut(chart_, ranges_, theme, size());
    drawChart(*plot_, chart_, layout_, theme);
    plot_->replot(QCustomPlot::rpQueuedRefresh);
}

std::optional<size_t> ChartView::panelAt(QPointF pixel) const {
    for (size_t panel = 0; panel < layout_.panels.size(); ++panel) {
        if (layout_.panels[panel].area.contains(pixel.toPoint())) {
            return panel;
        }
    }
    return std::nullopt;
}

QString ChartView::hoverTextAt(QPointF pixel) const {
    const auto index = panelAt(pixel);
    if (!index) {
        const auto column = std::ranges::find_if(
            layout_.panels, [pixel](const PanelFrame& frame) { return pixel.x() <= frame.area.right(); });
        if (column == layout_.panels.end()) {
            return {};
        }
        const Panel& nearest = chart_.panels[static_cast<size_t>(column - layout_.panels.begin())];
        return pixel.x() < column->area.left() ? nearest.y.help : nearest.x.help;
    }
    const Panel& panel = chart_.panels[*index];
    const PanelFrame& frame = layout_.panels[*index];
    QString text;
    double nearest = hoverDistance;
    for (const Point& point : panel.points) {
        if (const double distance = QLineF(pixel, frame.pixelOf(point.at)).length(); distance < nearest) {
            nearest = distance;
            text = point.hover;
        }
    }
    for (const Line& line : panel.lines) {
        for (const QPointF& point : line.points) {
            if (const double distance = QLineF(pixel, frame.pixelOf(point)).length();
                distance < nearest - 2 && !line.hover.isEmpty()) {
                nearest = distance + 2;
                text = (line.series ? chart_.series[*line.series].name + "\n" : QString()) +
                       line.hover.arg(point.x()).arg(point.y(), 0, 'g', 3);
            }
        }
    }
    const QPointF value = frame.valueAt(pixel);
    for (const BoxMark& mark : panel.boxes) {
        if (text.isEmpty() && std::abs(value.y() - mark.row) < 0.5) {
            text = mark.hover;
        }
    }
    for (const Bar& bar : panel.bars) {
        if (text.isEmpty() && (!frame.topDown || std::abs(value.y() - bar.row) < 0.5) &&
            std::abs(value.x() - bar.at) < 0.6 * bar.width) {
            text = bar.hover;
        }
    }
    for (const Tile& tile : panel.tiles) {
        text = value.toPoint() == tile.at.toPoint() ? tile.hover : text;
    }
    return text;
}

void ChartView::zoom(size_t panel, QPointF about, double factor, QPointF shift) {
    const PanelFrame& frame = layout_.panels[panel];
    const QPointF centre = frame.valueAt(about);
    const QPointF moved = centre - frame.valueAt(about + shift);
    for (size_t i = 0; i < ranges_.size(); ++i) {
        if ((i == panel || chart_.sharesScale) && !chart_.panels[i].x.isCategorical()) {
            rescale(ranges_[i].x, centre.x(), factor, moved.x());
        }
        if (i == panel && !chart_.panels[i].y.isCategorical()) {
            rescale(ranges_[i].y, centre.y(), factor, moved.y());
        }
    }
    zoomed_ = true;
}

void ChartView::resizeEvent(QResizeEvent* /*event*/) {
    plot_->setGeometry(rect());
    veil_->setGeometry(rect());
    focusFrame_->setGeometry(rect());
    redraw();
}

void ChartView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
        redraw();
    }
}

void ChartView::focusInEvent(QFocusEvent* event) {
    focusFrame_->setVisible(event->reason() == Qt::TabFocusReason || event->reason() == Qt::BacktabFocusReason);
}

void ChartView::focusOutEvent(QFocusEvent* /*event*/) {
    focusFrame_->hide();
}

void ChartView::wheelEvent(QWheelEvent* event) {
    if (const auto panel = panelAt(event->position())) {
        zoom(*panel, event->position(), std::pow(zoomPerStep, event->angleDelta().y() / 120.0));
        redraw();
    }
}

void ChartView::mousePressEvent(QMouseEvent* event) {
    draggedPanel_ = panelAt(event->position());
    lastDragPosition_ = event->position();
    pressPosition_ = event->position();
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
    const bool isClick =
        event->button() == Qt::LeftButton && QLineF(pressPosition_, event->position()).length() < clickDistance;
    if (const std::optional<size_t> choice = choiceAt(event->position()); choice && isClick) {
        emit pointChosen(*choice);
    }
}

std::optional<size_t> ChartView::choiceAt(QPointF pixel) const {
    const std::optional<size_t> panel = panelAt(pixel);
    if (!panel || !veil_->isHidden()) {
        return std::nullopt;
    }
    std::optional<size_t> choice;
    double nearest = hoverDistance;
    for (const Point& point : chart_.panels[*panel].points) {
        if (const double distance = QLineF(pixel, layout_.panels[*panel].pixelOf(point.at)).length();
            distance < nearest) {
            nearest = distance;
            choice = point.choice;
        }
    }
    return choice;
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
    if (draggedPanel_ && event->buttons().testFlag(Qt::LeftButton)) {
        zoom(*draggedPanel_, lastDragPosition_, 1, event->position() - lastDragPosition_);
        lastDragPosition_ = event->position();
        redraw();
    } else {
        setCursor(choiceAt(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
        QToolTip::showText(event->globalPosition().toPoint(), plainToolTip(hoverTextAt(event->position())), this);
    }
}

void ChartView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    draggedPanel_.reset();
    resetZoom();
}

void ChartView::keyPressEvent(QKeyEvent* event) {
    static const QMap<int, QPointF> pans{
        {Qt::Key_Left, {1, 0}}, {Qt::Key_Right, {-1, 0}}, {Qt::Key_Up, {0, 1}}, {Qt::Key_Down, {0, -1}}};
    static const QMap<int, double> zooms{
        {Qt::Key_Plus, zoomPerStep}, {Qt::Key_Equal, zoomPerStep}, {Qt::Key_Minus, 1 / zoomPerStep}};
    if (event->key() == Qt::Key_0) {
        resetZoom();
    } else if (pans.contains(event->key()) || zooms.contains(event->key())) {
        for (size_t panel = 0; panel < ranges_.size() && (panel == 0 || !chart_.sharesScale); ++panel) {
            zoom(panel, layout_.panels[panel].area.center(), zooms.value(event->key(), 1),
                 panPerKey * pans.value(event->key()));
        }
        redraw();
    } else {
        QWidget::keyPressEvent(event);
    }
}

} // namespace evenhand
