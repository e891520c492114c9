#pragma once

#include "core/io/results_file.h"

namespace evenhand {

struct RealTrialReport {
    std::vector<ResultRow> rows;
    Names notes;
};

/// Applies the study's analyses to the trial in its data file. A re-randomization test is made once per design,
/// at the ratio of the study's scenarios.
RealTrialReport analyzeRealTrial(const Study& study);

} // namespace evenhand
