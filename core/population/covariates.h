#pragma once

#include "core/study/population.h"

namespace evenhand {

/// Turns a standard normal score into a covariate's value, and back.
class CovariateScale {
public:
    explicit CovariateScale(const ModelCovariate& covariate);

    double valueAt(double score) const;
    /// Minus infinity for a value that is too low to occur.
    double scoreOf(double value) const;

private:
    bool isLogarithmic_;
    double location_;
    double spread_;
};

/// The position of the covariate that the factor is cut from. Empty if it is not cut from one.
std::optional<size_t> sourceOf(const ModelFactor& factor, const ModelPopulation& model);

/// The factor's weights or, if it is cut from a covariate, the shares of its groups.
Numbers weightsOf(const ModelFactor& factor, const ModelPopulation& model);

} // namespace evenhand
