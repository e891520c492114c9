#include "ui/charts/drawing/ranges.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr double fittedMargin = 0.07;
/// Early results change a lot, so they get a wider margin.
constexpr double roomyMargin = 0.15;
constexpr double mostExcessWidth = 1.3;

double spanOf(const Interval& interval) {
    return interval.upper - interval.lower;
}

bool holds(const Interval& outer, const Interval& inner) {
    return std::isnan(inner.lower) || (outer.lower <= inner.lower && inner.upper <= outer.upper);
}

/// How far a panel's contents reach along one axis.
struct Extent {
    const Axis* axis;
    Interval values;
    Interval whole; ///< With error bars and outliers.

    void add(double value, const Interval& around = {}) {
        values.include(value);
        const auto bounded = [this](double end) { return std::clamp(end, axis->bounds.lower, axis->bounds.upper); };
        for (const double end : {value, bounded(around.lower), bounded(around.upper)}) {
            whole.include(end);
        }
    }

    Interval range(double margin) const {
        if (axis->isCategorical()) {
            return {-0.5, static_cast<double>(axis->categories.size()) - 0.5};
        }
        if (!std::isnan(axis->window.lower)) {
            return axis->window;
        }
        if (std::isnan(whole.lower)) {
            return {0, 1};
        }
        const double width = spanOf(whole) > 1e-9 ? spanOf(whole) : std::max(1.0, std::abs(whole.lower));
        // A little beyond a bound, so that a marker on it is not cut in half.
        const double overhang = 0.03 * width;
        return {std::max(whole.lower - margin * width, axis->bounds.lower - overhang),
                std::min(whole.upper + margin * width, axis->bounds.upper + overhang)};
    }

    Interval steady(const Interval& shown, bool final) const {
        const Interval fitted = range(fittedMargin);
        if (axis->isCategorical() || !axis->ticks.empty() || !std::isnan(axis->window.lower)) {
            return fitted;
        }
        if (!final) {
            return holds(shown, values) && !std::isnan(shown.lower) ? shown
                                                                    : Extent{axis, values, values}.range(roomyMargin);
        }
        return holds(shown, range(fittedMargin / 3)) && spanOf(shown) <= mostExcessWidth * spanOf(fitted) ? shown
                                                                                                          : fitted;
    }
};

void addContents(const Panel& panel, Extent& x, Extent& y) {
    for (const double value : panel.x.include) {
        x.add(value);
    }
    for (const double value : panel.y.include) {
        y.add(value);
    }
    for (const Point& point : panel.points) {
        x.add(point.at.x(), point.across);
        y.add(point.at.y(), point.upDown);
    }
    for (const BoxMark& mark : panel.boxes) {
        x.add(mark.box.lowerWhisker);
        x.add(mark.box.upperWhisker);
        if (!mark.box.outliers.empty()) {
            x.add(mark.box.median, {mark.box.outliers.front(), mark.box.outliers.back()});
        }
    }
    for (const Bar& bar : panel.bars) {
        y.add(bar.base + bar.height);
        x.add(bar.at - bar.width / 2);
        x.add(bar.at + bar.width / 2);
    }
    for (const Line& line : panel.lines) {
        for (const QPointF& point : line.points) {
            x.add(point.x());
            y.add(point.y());
        }
    }
}

template <typename Choose>
Ranges rangesBy(const Chart& chart, Choose choose) {
    Ranges ranges;
    for (const Panel& panel : chart.panels) {
        Extent x{&panel.x};
        Extent y{&panel.y};
        for (const Panel& other : chart.panels) {
            if (&other == &panel || chart.sharesScale) {
                addContents(other, x, y);
            }
        }
        ranges.push_back(choose(x, y, ranges.size()));
    }
    return ranges;
}

} // namespace

Ranges fittedRanges(const Chart& chart) {
    return rangesBy(chart, [](const Extent& x, const Extent& y, size_t) {
        return PanelRange{x.range(fittedMargin), y.range(fittedMargin)};
    });
}

Ranges steadyRanges(const Chart& chart, const Ranges& shown, bool final) {
    return rangesBy(chart, [&](const Extent& x, const Extent& y, size_t panel) {
        const PanelRange old = shown.size() == chart.panels.size() ? shown[panel] : PanelRange();
        return PanelRange{x.steady(old.x, final), y.steady(old.y, final)};
    });
}

} // namespace evenhand
