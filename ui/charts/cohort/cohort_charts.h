#pragma once

#include "core/tasks/exploration/cohort_report.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// A view of a data file's patients.
struct CohortView {
    QString tab;
    /// `variable` is an index into the report's variables. An index past the end means all patients together.
    Chart (*build)(const CohortReport&, size_t variable);
    bool isTable = false;
    bool isPerVariable = false;
    bool suitsModels = false;
    bool needsTimes = false;
};

const std::vector<CohortView>& cohortViews();

/// Returns the chart of every view that applies to these patients. A per-variable view gives one for each variable.
std::vector<Chart> allChartsOf(const CohortReport& report);

QString syntheticNote(const CohortReport& report);
Chart outcomesChart(const CohortReport& report, size_t variable);

} // namespace evenhand
