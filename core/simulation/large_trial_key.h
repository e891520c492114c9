#pragma once

#include "core/population/patients.h"
#include "core/study/analysis.h"

#include <compare>

namespace evenhand {

/// All that decides a large trial's estimate, apart from its patient source.
struct LargeTrialKey {
    Ratio ratio;
    Numbers effects;
    double trend = 0;
    TrendShape trendShape = TrendShape::Linear;
    std::optional<double> shareBeforeStep;
    std::optional<double> eventShare;
    size_t n = 0; ///< 0 if the size does not matter.
    std::string test;
    size_t arm = 0;
    FactorSet strata;
    FactorSet factors;
    std::vector<size_t> covariates;
    bool usesOrder = false;
    bool allArms = false;
    Ties ties = Ties::Efron;
    LevelsUsed levels = LevelsUsed::Recorded;
    MeanContrast contrast = MeanContrast::Difference;
    bool isRough = false;

    std::partial_ordering operator<=>(const LargeTrialKey&) const = default;
};

} // namespace evenhand
