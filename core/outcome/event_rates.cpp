#include "core/outcome/event_rates.h"

#include <algorithm>

namespace evenhand {

MixedRates::MixedRates(const Numbers& logRates) {
    // Rates are taken against the first, so that equal rates give a dispersion of exactly 0.
    double sum = 0;
    double squares = 0;
    for (const double logRate : logRates) {
        const double relative = std::exp(logRate - logRates.front());
        sum += relative;
        squares += relative * relative;
    }
    const auto size = static_cast<double>(logRates.size());
    rate = std::exp(logRates.front()) * sum / size;
    dispersion = std::max(squares * size / (sum * sum) - 1, 0.0);
}

double meanExposureOf(const CountOutcome& outcome) {
    const double hazard = outcome.dropoutHazard;
    return hazard > 0 ? -std::expm1(-hazard * outcome.followUp) / hazard : outcome.followUp;
}

} // namespace evenhand
