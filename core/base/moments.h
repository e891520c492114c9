#pragma once

#include "core/base/value.h"
#include <span>
#include <vector>

namespace evenhand {

/// The first four moments of a stream of numbers in constant memory, by the updates of Welford (1962) and
/// Pébay (2008). Each summary comes with its Monte Carlo standard error.
class Moments {
public:
    /// Skips a value that is not a number.
    void add(double value);

    Value mean() const;
    /// For values that are 0 or 1.
    Value share() const;
    /// Its error uses the fourth moment, since imbalances are far from normal.
    Value standardDeviation() const;
    Value meanSquareAbout(double centre) const;

private:
    double count_ = 0;
    double sum_ = 0; ///< The mean is taken from this sum, which is exact for whole numbers.
    double mean_ = 0;
    double second_ = 0; ///< Sums of powers of deviations from the mean.
    double third_ = 0;
    double fourth_ = 0;
};

/// The mean of each column of a stream of long rows. It is many times quicker than `Moments` for each.
class ColumnMeans {
public:
    ColumnMeans() = default;
    explicit ColumnMeans(size_t width) : means_(width), squares_(width) {}

    size_t width() const { return means_.size(); }
    void add(std::span<const double> row);
    Value meanOf(size_t column) const;

private:
    double count_ = 0;
    std::vector<double> means_;
    std::vector<double> squares_; ///< Of the deviations from the mean.
};

} // namespace evenhand
