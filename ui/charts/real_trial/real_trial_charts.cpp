#include "ui/charts/real_trial/real_trial_charts.h"

#include "core/base/translation.h"
#include "ui/charts/real_trial/histogram.h"
#include "ui/widgets/text.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr double binsWanted = 60;

/// Why the comparison has no re-randomizations to draw; empty if it has.
QString whyNoReference(const RealComparison& comparison) {
    if (!comparison.reference) {
        return comparison.isRerandomized ? Text::tr("Re-randomizing…")
                                         : Text::tr("Say how the trial was randomized, to see this chart.");
    }
    return toQt(comparison.reference->failure);
}

void noteMultiplicity(Chart& chart, const RealComparison& comparison) {
    if (comparison.setup.adjustsForMultiplicity()) {
        chart.notes.append(Text::tr("This p-value is not adjusted for multiplicity. Decide by the adjusted one: %1.")
                               .arg(rerandomizedText(comparison)));
    }
}

Chart distributionChart(const RealTrialReport& /*report*/, const RealComparison& comparison) {
    if (const QString reason = whyNoReference(comparison); !reason.isEmpty()) {
        return {.sentence = reason};
    }
    const ReferenceDistribution& reference = *comparison.reference;
    const Numbers& statistics = reference.statistics;
    const double observed = comparison.test.statistic;
    // A perfect fit's statistic is huge, and would squeeze all others into one bar.
    const double reach = std::max(2 * std::min(std::abs(observed), 1000.0), comparison.setup.isGlobal() ? 60.0 : 8.0);
    const auto [lowest, highest] = std::ranges::minmax(statistics);
    const double width = std::max(std::min(highest, reach) - std::max(lowest, -reach), 1e-3) / binsWanted;
    Chart chart{.title = Text::tr("Re-randomization distribution: %1").arg(comparisonName(comparison)),
                .sentence =
                    Text::tr("The observed statistic is %1. The share of allocations at least as extreme gives p = %2.")
                        .arg(statisticText(comparison), pValueText(reference.pValue)),
                .notes = {reference.probabilities.empty()
                              ? Text::tr("The bars are from the first %1 re-allocations.").arg(statistics.size())
                              : Text::tr("Every sequence, weighted by its probability.")}};
    addHistogram(chart, statistics, reference.probabilities, comparison.setup, {observed, width, reach});
    noteMultiplicity(chart, comparison);
    return chart;
}

Chart convergenceChart(const RealTrialReport& /*report*/, const RealComparison& comparison) {
    if (const QString reason = whyNoReference(comparison); !reason.isEmpty() || comparison.reference->path.empty()) {
        return {.sentence =
                    reason.isEmpty()
                        ? Text::tr("Every sequence was listed, so the p-value is exact and has nothing to converge to.")
                        : reason};
    }
    const auto& path = comparison.reference->path;
    const double alpha = comparison.setup.alpha;
    const Interval last = path.back().second.interval();
    Chart chart{.title = Text::tr("The p-value as re-randomizations are added: %1").arg(comparisonName(comparison)),
                .sentence = Text::tr("After %1 re-randomizations, p = %2. ")
                                .arg(QString::number(path.back().first), pValueText(comparison.reference->pValue)) +
                            (last.lower <= alpha && alpha <= last.upper
                                 ? Text::tr("The interval holds alpha, so more are needed to settle the decision.")
                                 : Text::tr("The interval excludes alpha, so the decision is settled.")),
                .notes = {Text::tr("The grey lines are the 95% Monte Carlo interval.")},
                .series = {{Text::tr("p-value"), 0}},
                .numbers = {{"rerandomizations", "p_value", "mc_lower", "mc_upper"}}};
    Panel panel{.x = {.label = Text::tr("Re-randomizations"), .include = {0}, .bounds = {0, HUGE_VAL}},
                .y = {.label = Text::tr("p-value"), .bounds = {0, 1}},
                .lines = {{}, {}, {.series = 0, .hover = Text::tr("After %1: %2")}},
                .references = {{Reference::AtY, alpha, Text::tr("alpha")}}};
    for (const auto& [count, p] : path) {
        const auto x = static_cast<double>(count);
        const Interval interval = p.interval();
        chart.numbers.push_back({x, p.value, interval.lower, interval.upper});
        if (25 * count >= path.back().first) { // Skip the first 4%, whose wide intervals would dominate the axis.
            panel.lines[0].points.emplace_back(x, interval.lower);
            panel.lines[1].points.emplace_back(x, interval.upper);
            panel.lines[2].points.emplace_back(x, p.value);
        }
    }
    noteMultiplicity(chart, comparison);
    chart.panels.push_back(panel);
    return chart;
}

Chart cumulativeSumChart(const RealTrialReport& report, const RealComparison& /*comparison*/) {
    const CumulativeSum& cusum = report.cumulativeSum;
    if (cusum.sums.empty()) {
        return {.sentence = selectionBiasText(report)};
    }
    const auto furthest = std::ranges::max_element(cusum.sums, {}, [](double sum) { return std::abs(sum); });
    Chart chart{
        .title = Text::tr("Outcomes by order of entry"),
        .sentence =
            (std::abs(*furthest) > cusum.band
                 ? Text::tr("The sum leaves the band, furthest at patient %1: outcomes drifted during the trial. ")
                       .arg(furthest - cusum.sums.begin() + 1)
                 : Text::tr("The sum stays within the band, so there is no clear drift. ")) +
            selectionBiasText(report),
        .notes = {Text::tr(
            "The line rises where patients did better than their arm's average, and falls where they did worse. "
            "With no drift it stays between the dashed lines in about 95% of trials.")},
        .series = {{Text::tr("Cumulative sum"), 0}},
        .numbers = {{"patient", "cumulative_sum", "band"}}};
    Panel panel{.x = {.label = Text::tr("Patient number"), .bounds = {0, static_cast<double>(cusum.sums.size())}},
                .y = {.label = Text::tr("Cumulative sum of residuals"), .include = {-cusum.band, cusum.band}},
                .lines = {{0, {{0, 0}}, Text::tr("Patient %1: %2")}},
                .references = {{Reference::AtY, cusum.band, Text::tr("95% band")}, {Reference::AtY, -cusum.band}}};
    for (size_t patient = 1; patient <= cusum.sums.size(); ++patient) {
        panel.lines[0].points.emplace_back(static_cast<double>(patient), cusum.sums[patient - 1]);
        chart.numbers.push_back({static_cast<double>(patient), cusum.sums[patient - 1], cusum.band});
    }
    chart.panels.push_back(panel);
    return chart;
}

} // namespace

const std::vector<RealTrialChartKind>& realTrialChartKinds() {
    static const std::vector<RealTrialChartKind> kinds{
        {Text::tr("Distribution"), true, distributionChart},
        {Text::tr("Convergence"), true, convergenceChart},
        {Text::tr("Order of entry"), false, cumulativeSumChart},
    };
    return kinds;
}

} // namespace evenhand
