#pragma once

#include "core/inference/catalogue.h"

namespace evenhand {

/// The patients who have the outcome, and every variable that the analysis or the data require. With several rows per
/// patient, one such row is enough.
Indices completeCasesFor(const TrialData& data, const AnalysisSetup& setup);

/// The test on the complete cases alone, or null if nobody lacks a value that it uses. It takes allocations of all the
/// patients, since all of them were randomized.
std::unique_ptr<Test> bindToCompleteCases(const TrialData& data, const AnalysisSetup& setup);

/// The same among the rows of `visits`, if the data have those.
Indices completeRowsFor(const TrialData& data, const AnalysisSetup& setup);

} // namespace evenhand
