#pragma once

#include "core/inference/catalogue.h"
#include "core/simulation/patient_source.h"

namespace evenhand {

/// A scenario that has been made very large, with simple randomization and no selection bias.
struct LargeTrial {
    size_t n; ///< Of the scenario. It decides the times of entry.
    Ratio ratio;
    Numbers effects; ///< Per arm, between patients who are alike.
    Biases biases;
    Timing timing;
};

/// The value that the analysis's estimate tends to, with its standard error. Not a number if the estimate does not
/// exist even in a large trial. The result does not depend on the study's seed, and is remembered in the source.
Value largeTrialEstimate(const PatientSource& source, const LargeTrial& trial, const AnalysisSetup& analysis,
                         const Cancellation& cancellation, size_t threads);

/// The same if it is already known. Otherwise a quick value with a larger error, for a preview.
Value quickLargeTrialEstimate(const PatientSource& source, const LargeTrial& trial, const AnalysisSetup& analysis,
                              const Cancellation& cancellation);

/// Whether the value is such a quick one.
bool isRough(const Value& estimate);

} // namespace evenhand
