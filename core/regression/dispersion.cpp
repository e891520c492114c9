#include "core/regression/dispersion.h"

#include "core/base/logarithms.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

DispersionLikelihood::DispersionLikelihood(const Numbers& counts)
    : counts_(Eigen::ArrayXd::Map(counts.data(), std::ssize(counts))),
      exceeding_(counts.empty() ? 0 : static_cast<size_t>(std::ranges::max(counts)), 0) {
    for (const double count : counts) {
        if (count > 0) {
            ++exceeding_[static_cast<size_t>(count) - 1];
        }
    }
    for (size_t j = exceeding_.size(); j-- > 1;) {
        exceeding_[j - 1] += exceeding_[j];
    }
}

/// The log likelihood of a count y is Σ log(1 + kj) − (y + 1/k)·log(1 + kμ) + y·log μ, with j from 0 to y − 1. The
/// usual form with gamma functions loses its digits as k nears 0.
DispersionLikelihood::Point DispersionLikelihood::at(double dispersion, const Eigen::ArrayXd& means) const {
    Point point;
    for (size_t j = 1; j < exceeding_.size(); ++j) {
        const auto step = static_cast<double>(j);
        const double ratio = step / (1 + dispersion * step);
        point.logLikelihood += exceeding_[j] * std::log1p(dispersion * step);
        point.slope += exceeding_[j] * ratio;
        point.curvature -= exceeding_[j] * ratio * ratio;
    }
    const Eigen::ArrayXd excess = dispersion * means;
    const Eigen::ArrayXd factors = 1 + excess;
    const Eigen::ArrayXd inverses = factors.inverse();
    Eigen::ArrayXd logs = factors;
    takeLogarithms({logs.data(), static_cast<size_t>(logs.size())});
    logs += (excess - (factors - 1)) * inverses; // This restores what adding 1 has rounded away.
    const double remainder = (logs - excess * inverses).sum() / (dispersion * dispersion);
    const Eigen::ArrayXd weights = means * inverses;
    point.logLikelihood -= ((counts_ + 1 / dispersion) * logs).sum();
    point.slope += remainder - (counts_ * weights).sum();
    point.curvature += ((counts_ + 1 / dispersion) * weights.square()).sum() - 2 * remainder / dispersion;
    return point;
}

DispersionLikelihood::Maximum DispersionLikelihood::maximumFor(const Eigen::ArrayXd& means, double guess) const {
    constexpr int mostSteps = 200;
    constexpr double negligibleGain = 1e-13;
    const double twiceSlopeAtZero = ((counts_ - means).square() - counts_).sum();
    const double byMoments = twiceSlopeAtZero / means.square().sum();
    // Under this, the variance exceeds the mean by less than rounding lets the slope show.
    const double smallest = 1e-7 / means.maxCoeff();
    if (!(byMoments > smallest) || exceeding_.empty()) {
        return poissonFor(means);
    }
    double below = 0;
    double above = HUGE_VAL;
    double dispersion = guess > 0 ? guess : std::min(byMoments, 1.0);
    for (int step = 1;; ++step) {
        const Point point = at(dispersion, means);
        if (point.slope * point.slope < -negligibleGain * point.curvature || above < smallest || step == mostSteps) {
            return {dispersion, point.logLikelihood};
        }
        (point.slope > 0 ? below : above) = dispersion;
        // The likelihood is not concave everywhere, so Newton's step may lead away from the maximum.
        const double next = dispersion - point.slope / point.curvature;
        if (next > below && next < above) {
            dispersion = next;
        } else {
            dispersion = std::isinf(above) ? 4 * dispersion : (below + above) / 2;
        }
    }
}

} // namespace evenhand
