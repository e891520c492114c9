#pragma once

#include "ui/charts/drawing/chart.h"
#include "ui/charts/drawing/typefaces.h"

namespace evenhand {

/// Where a panel stands across the chart.
struct PanelPlace {
    size_t panel = 0;
    double axisWidth = 0; ///< For the names or the label at its left. It is 0 if the panel before has the same axis.
    double left = 0;
    double width = 0;
};

/// Panels that stand side by side, with the heights of their parts.
struct PanelRow {
    std::vector<PanelPlace> places;
    double titleHeight = 0;
    double subtitleHeight = 0;
    double above = 0;      ///< All that is above the plots, with the titles.
    double plotHeight = 0; ///< At which nothing has to be made smaller.

    double labelHeight = 0;
    double below = 0;

    double height() const { return above + plotHeight + below; }
};

/// Breaks the chart's panels into rows, so that each panel is wide enough for its texts. If those rows would be much
/// taller than `height`, it uses fewer.
std::vector<PanelRow> arrangePanels(const Chart& chart, const Typefaces& type, double left, double right,
                                    double height);

/// The space between a row's name and its plot.
inline constexpr double namesGapInEms = 0.7;

/// The space before a row's name, for a scorecard's marker or to set the row off from its heading.
double indentOfNames(const Chart& chart, const Axis& axis, const Typefaces& type);

} // namespace evenhand
