#include "core/outcome/negative_binomial.h"

#include "core/base/distributions.h"
#include "core/base/limits.h"
#include "core/base/problem.h"

#include <cmath>

namespace evenhand {

double NegativeBinomial::chanceUpTo(double count) const {
    if (count < 0) {
        return 0;
    }
    const double excess = dispersion * mean;
    constexpr double negligibleExcess = 1e-9;
    return excess < negligibleExcess ? chiSquaredTail(2 * mean, 2 * (count + 1))
                                     : betaTail(excess / (1 + excess), count + 1, 1 / dispersion);
}

double NegativeBinomial::quantile(double chance) const {
    // Adding up the chances is quickest for a small count. For a large mean, the chance of 0 would underflow.
    constexpr int mostAdded = 500;
    if (mean < mostAdded) {
        const double excess = dispersion * mean;
        const double weight = mean / (1 + excess);
        double ofCount = std::exp(excess > 0 ? -std::log1p(excess) / dispersion : -mean);
        double upToCount = ofCount;
        for (int count = 0; count < mostAdded; ++count) {
            if (upToCount >= chance) {
                return count;
            }
            ofCount *= weight * (1 + dispersion * count) / (count + 1);
            upToCount += ofCount;
        }
    }
    const auto isTooLow = [&](int count) { return chanceUpTo(count) < chance; };
    if (!std::isfinite(mean) || isTooLow(limits::count)) {
        throw InputError("outcome", "A simulated patient would have more than a million events. Make the rate, the "
                                    "dispersion or the effects smaller.");
    }
    int tooLow = -1;
    int enough = limits::count;
    while (enough - tooLow > 1) {
        const int middle = (tooLow + enough) / 2;
        (isTooLow(middle) ? tooLow : enough) = middle;
    }
    return enough;
}

} // namespace evenhand
