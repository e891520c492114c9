#pragma once

#include "core/base/random_stream.h"
#include "core/study/scenario.h"

namespace evenhand {

/// How much better each of n patients is under a trend of size 1.
Numbers unitTrend(const Biases& biases, size_t n);

/// Returns the kind of patient that the recruiter enrols after each guess: +1 better, −1 worse, 0 ordinary.
/// With probability `error` the recruiter misjudges the patient and enrols the opposite kind.
Numbers selectionsOf(const std::vector<std::int8_t>& guesses, double error, RandomStream random);

/// Returns each patient's shift from selection bias plus time trend. `selections` may be empty if `selection` is 0.
Numbers shiftsOf(const Numbers& selections, double selection, const Numbers& unitTrend, double trend);

} // namespace evenhand
