#include "ui/views/figure_folder.h"

#include "core/base/translation.h"
#include "core/simulation/results.h"
#include "core/tasks/real_trial/real_trial.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/widgets/text.h"

#include <algorithm>

namespace evenhand {
namespace {

/// The selection on screen with each scenario or series of sizes and, if the kind exports them, with each second
/// choice.
std::vector<Selection> selectionsFor(const ChartKind& kind, const Plan& plan, const Selection& onScreen) {
    std::vector<Selection> selections{onScreen};
    for (const Control control : std::span(kind.controls).first(kind.exportsEachChoice ? 2 : 1)) {
        std::vector<Selection> extended;
        for (Selection selection : selections) {
            for (const ControlChoice& choice : choicesOf(control, plan)) {
                selection[selectionKeyOf(control)] = choice.id;
                extended.push_back(selection);
            }
        }
        selections = extended;
    }
    return selections;
}

/// The main figures are the first views of the Summary and of the five tabs after it, as they are on screen.
bool isMainFigure(const ChartKind& kind, const Plan& plan, const Selection& selection, const Selection& onScreen) {
    const QStringList mainTabs{Text::tr("Summary"),        Text::tr("Power"),   Text::tr("Bias"),
                               Text::tr("Predictability"), Text::tr("Balance"), Text::tr("Trade-off")};
    const auto isAsOnScreen = [&](Control control) {
        const std::optional<ControlChoice> choice = chosen(control, plan, selection);
        return !choice || choice->id == chosen(control, plan, onScreen)->id;
    };
    return mainTabs.contains(kind.tab) && firstViewOf(kind.tab, plan, selection) == &kind &&
           std::ranges::all_of(kind.controls, isAsOnScreen);
}

} // namespace

std::vector<Chart> allChartsOf(const Results& results, const Selection& onScreen) {
    std::vector<Chart> charts;
    for (const ChartKind& kind : chartKinds()) {
        for (const Selection& selection : selectionsFor(kind, *results.plan, onScreen)) {
            if (Chart chart = buildChart(kind, results, selection); !chart.isEmpty()) {
                chart.isMain = isMainFigure(kind, *results.plan, selection, onScreen);
                charts.push_back(std::move(chart));
            }
        }
    }
    return charts;
}

std::vector<Chart> allChartsOf(const RealTrialReport& report) {
    std::vector<Chart> charts;
    for (const RealTrialChartKind& kind : realTrialChartKinds()) {
        for (const RealComparison& comparison : report.comparisons) {
            charts.push_back(kind.build(report, comparison));
        }
    }
    return charts;
}

std::string FigureFolder::claimStem(const Chart& chart) {
    if (chart.isEmpty() || titles_.contains(chart.title)) {
        return {};
    }
    titles_.append(chart.title);
    return stems_.emplace_back(unusedName(fileStem(chart.title).toStdString(), stems_, '-'));
}

QStringList FigureFolder::namesFor(const std::vector<Chart>& charts) const {
    FigureFolder rehearsal = *this;
    QStringList names;
    for (const Chart& chart : charts) {
        if (const QString stem = toQt(rehearsal.claimStem(chart)); !stem.isEmpty()) {
            names << stem + "." + toQt(format_) << stem + ".csv" << stem + ".txt";
        }
    }
    return names;
}

void FigureFolder::add(const Chart& chart) {
    const std::string name = claimStem(chart);
    if (name.empty()) {
        return;
    }
    write_(name + "." + format_, figureBytes(chart, fittedRanges(chart), style_.fittedTo(chart), format_));
    write_(name + ".csv", csvText(chart.numbers));
    write_(name + ".txt", captionOf(chart).toStdString() + "\n");
}

} // namespace evenhand
