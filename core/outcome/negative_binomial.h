#pragma once

namespace evenhand {

/// A count with this mean, and with the variance mean + dispersion·mean². With a dispersion of 0, it is Poisson.
struct NegativeBinomial {
    double mean;
    double dispersion;

    /// The chance of at most that count, which may be negative.
    double chanceUpTo(double count) const;

    /// The smallest count whose `chanceUpTo` reaches the chance. Throws an InputError if it is above `limits::count`.
    double quantile(double chance) const;
};

} // namespace evenhand
