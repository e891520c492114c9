#pragma once

#include "core/base/names.h"

#include <Eigen/Core>

namespace evenhand {

/// The negative binomial likelihood of some counts, as a function of the dispersion k. A count with the mean μ has the
/// variance μ + kμ².
class DispersionLikelihood {
public:
    explicit DispersionLikelihood(const Numbers& counts);

    struct Maximum {
        double dispersion = 0; ///< 0 if the counts vary no more than Poisson counts.
        /// Without Σ count·log μ, and up to a constant.
        double logLikelihood = 0;
    };

    static Maximum poissonFor(const Eigen::ArrayXd& means) { return {0, -means.sum()}; }
    /// The search starts at `guess`, if that is positive.
    Maximum maximumFor(const Eigen::ArrayXd& means, double guess) const;

private:
    struct Point {
        double logLikelihood = 0;
        double slope = 0;
        double curvature = 0;
    };

    Point at(double dispersion, const Eigen::ArrayXd& means) const;

    Eigen::ArrayXd counts_;
    Numbers exceeding_; ///< For each j from 0, the number of counts above j.
};

} // namespace evenhand
