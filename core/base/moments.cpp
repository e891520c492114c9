#include "core/base/moments.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

void Moments::add(double value) {
    if (std::isnan(value)) {
        return;
    }
    const double n = ++count_;
    const double shift = (value - mean_) / n;
    const double gain = (value - mean_) * shift * (n - 1);
    sum_ += value;
    mean_ += shift;
    fourth_ += gain * shift * shift * (n * n - 3 * n + 3) + 6 * shift * shift * second_ - 4 * shift * third_;
    third_ += gain * shift * (n - 2) - 3 * shift * second_;
    second_ += gain;
}

Value Moments::mean() const {
    if (count_ == 0) {
        return {};
    }
    return {sum_ / count_, count_ > 1 ? std::sqrt(second_ / (count_ - 1) / count_) : notANumber,
            static_cast<size_t>(count_)};
}

Value Moments::share() const {
    return count_ > 0 ? shareOf(sum_ / count_, static_cast<size_t>(count_)) : Value();
}

Value Moments::standardDeviation() const {
    const double n = count_;
    if (n < 2) {
        return {.trials = static_cast<size_t>(n)};
    }
    const double variance = second_ / (n - 1);
    const double varianceOfVariance = (fourth_ / n - variance * variance * (n - 3) / (n - 1)) / n;
    const double error = variance > 0 ? std::sqrt(std::max(varianceOfVariance, 0.0) / (4 * variance)) : 0;
    return {std::sqrt(variance), error, static_cast<size_t>(n)};
}

Value Moments::meanSquareAbout(double centre) const {
    const double n = count_;
    if (n == 0) {
        return {};
    }
    const double offset = mean_ - centre;
    const double spreadOfSquares = fourth_ - second_ * second_ / n + 4 * offset * (third_ + offset * second_);
    return {second_ / n + offset * offset, n > 1 ? std::sqrt(std::max(spreadOfSquares, 0.0) / (n - 1) / n) : notANumber,
            static_cast<size_t>(n)};
}

void ColumnMeans::add(std::span<const double> row) {
    const double weight = 1 / ++count_;
    for (size_t column = 0; column < row.size(); ++column) {
        const double deviation = row[column] - means_[column];
        means_[column] += weight * deviation;
        squares_[column] += (1 - weight) * deviation * deviation;
    }
}

Value ColumnMeans::meanOf(size_t column) const {
    if (count_ == 0) {
        return {};
    }
    return {means_[column], count_ > 1 ? std::sqrt(squares_[column] / (count_ - 1) / count_) : notANumber,
            static_cast<size_t>(count_)};
}

} // namespace evenhand
