#pragma once

#include "ui/charts/drawing/chart_layout.h"

#include <QWidget>

class QCustomPlot;
class QFrame;

namespace evenhand {

/// Shows a Chart, with values on hover. The wheel, + and − zoom; dragging and the arrow keys pan; a double click
/// or 0 resets.
class ChartView : public QWidget {
    Q_OBJECT

public:
    explicit ChartView(QWidget* parent = nullptr);

    /// Until the results are `final`, the axis ranges change as little as possible.
    void setChart(Chart chart, bool final);
    const Chart& chart() const { return chart_; }
    const ChartLayout& chartLayout() const { return layout_; }

    /// Returns the zoomed ranges if the user has zoomed, or else ranges fitted to the data.
    Ranges rangesForExport() const;
    void resetZoom();

    /// The text of the mark under a point; empty if there is none.
    QString hoverTextAt(QPointF pixel) const;

    /// Leaves out the title, where the words around the view already give it.
    void hideTitle() { showsTitle_ = false; }

    /// Fades the chart, to show that it is out of date.
    void setFaded(bool faded);

signals:
    void chartChanged();
    void pointChosen(size_t choice);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    std::optional<size_t> panelAt(QPointF pixel) const;
    std::optional<size_t> choiceAt(QPointF pixel) const;
    /// Scales a panel's ranges about one pixel, and moves what was there by `shift` pixels.
    void zoom(size_t panel, QPointF about, double factor, QPointF shift = {});
    void redraw();

    QCustomPlot* plot_;
    QWidget* veil_;
    QFrame* focusFrame_;
    Chart chart_;
    Ranges ranges_;
    ChartLayout layout_;
    bool zoomed_ = false;
    bool showsTitle_ = true;
    std::optional<size_t> draggedPanel_;
    QPointF lastDragPosition_;
    QPointF pressPosition_;
};

} // namespace evenhand
