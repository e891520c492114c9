#pragma once

#include "core/simulation/results.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

class ChartBuilder;

/// One view of one tab. The tabs and the exported figures both come from this list.
struct ChartKind {
    QString tab;
    QString view;
    void (*build)(ChartBuilder&);
    /// Export writes one chart for each choice of the first control and, if it is `exportsEachChoice`, of the second.
    std::vector<Control> controls;
    /// Whether the view has anything to show. Null: always.
    bool (*hasContent)(const Plan&, const Selection&) = nullptr;
    bool exportsEachChoice = false;

    bool appliesTo(const Plan& plan, const Selection& selection) const {
        return !hasContent || hasContent(plan, selection);
    }
};

/// In a tab, the first view that applies is the one that answers its question.
const std::vector<ChartKind>& chartKinds();

/// Null if no view of the tab applies.
const ChartKind* firstViewOf(const QString& tab, const Plan& plan, const Selection& selection);

/// The chart is empty if the view does not apply.
Chart buildChart(const ChartKind& kind, const Results& results, const Selection& selection);
Chart buildChart(const QString& view, const Results& results, const Selection& selection);

/// What balance costs in the chosen scenario alone. It is empty if all units are allocated at once.
Chart buildCostsOfScenario(const Results& results, const Selection& selection);

} // namespace evenhand
