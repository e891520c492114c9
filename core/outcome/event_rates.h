#pragma once

#include "core/study/outcome.h"

namespace evenhand {

/// What patients with different event rates look like together.
struct MixedRates {
    explicit MixedRates(const Numbers& logRates);

    /// The dispersion of all their counts, if each patient's count has this one.
    double overallDispersion(double ofEach) const { return (1 + ofEach) * (1 + dispersion) - 1; }

    double rate = 0;
    double dispersion = 0; ///< If each patient's count is Poisson.
};

/// The mean time until a patient drops out or the follow-up ends.
double meanExposureOf(const CountOutcome& outcome);

} // namespace evenhand
