#pragma once

#include "core/tasks/search/finder.h"
#include "core/tasks/search/sample_size.h"
#include "core/tasks/search/sweep.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// Returns curves if one setting is swept. If two are swept, returns a heat map for `design`.
Chart sweepChart(const SweepReport& report, size_t design);
Chart sampleSizeChart(const SampleSizeReport& report, size_t analysis);

Chart finalistsTable(const FinderReport& report);
QString criterionLabel(const FinderReport& report, size_t criterion);

std::vector<Chart> allChartsOf(const SweepReport& report);
std::vector<Chart> allChartsOf(const SampleSizeReport& report);
std::vector<Chart> allChartsOf(const FinderReport& report);

} // namespace evenhand
