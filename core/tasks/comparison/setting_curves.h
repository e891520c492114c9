#pragma once

#include "core/allocation/catalogue.h"
#include "core/simulation/simulation.h"

namespace evenhand {

/// One of a study's designs, with another value of its main setting.
struct DesignVariant {
    size_t design;
    const Parameter* parameter;
    ParameterValue value;
};

void applyVariant(Study& study, const DesignVariant& variant);

/// How balance and guessing change with each design's main setting, such as its block size.
struct SettingCurves {
    std::vector<DesignVariant> variants; ///< One for each design of `results`. Those of one design are together.
    Results results;                     ///< With no analysis, and with one scenario for each size and ratio.

    /// The position in `results` of the scenario with the same size and ratio.
    size_t scenarioLike(const ScenarioPlan& scenario) const;

    /// Whether `settingCurvesOf` would give these curves for the plan, as it does after an edit of a main setting.
    bool suit(const Plan& plan) const;
};

/// A chart has no room for the curves of more designs than this.
inline constexpr size_t mostDesignsWithCurves = 6;

/// Simulates the variants, and reuses what it can of `previous`. Returns null if there are too many designs, or none
/// with a setting. Throws Cancelled.
std::shared_ptr<const SettingCurves> settingCurvesOf(const Plan& plan, size_t threads, const Cancellation& cancellation,
                                                     const SettingCurves* previous = nullptr);

} // namespace evenhand
