#pragma once

#include "core/tasks/real_trial/real_trial.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

struct RealTrialChartKind {
    QString tab;
    bool isPerComparison;
    Chart (*build)(const RealTrialReport&, const RealComparison&);
};

const std::vector<RealTrialChartKind>& realTrialChartKinds();

// These describe a real trial's results in words. The window and the command line both use them.
QString comparisonName(const RealComparison& comparison, bool withDesign = true);
QString statisticText(const RealComparison& comparison);
/// Returns the estimated ratio or difference with its confidence interval. It is empty for a test with no estimate.
QString estimateText(const RealComparison& comparison);
QString pValueText(double pValue);
/// With its Monte Carlo interval.
QString pValueText(const Value& p);
/// The side of a one-sided test, the margin and the rule of multiplicity. Empty if it has none of them.
QString hypothesisText(const RealComparison& comparison);
/// The p-value with its Monte Carlo interval. Empty if the test is not re-randomized.
QString rerandomizedText(const RealComparison& comparison);
/// The sizes of the arms, and the conclusion of the audit if there was one.
QString allocationText(const RealTrialReport& report);
QString selectionBiasText(const RealTrialReport& report);

} // namespace evenhand
