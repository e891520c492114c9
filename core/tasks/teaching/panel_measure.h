#pragma once

#include "core/simulation/plan.h"
#include "core/tasks/teaching/lesson.h"

namespace evenhand {

/// Measures that only lessons have: the share of the last arm's patients who have a factor's last level, minus that of
/// control, and the same without its sign.
inline constexpr const char* levelDifferenceKey = "level_difference";
inline constexpr const char* levelGapKey = "level_gap";

/// 1 for each patient who has the factor's last level, and 0 for the others.
Numbers marksOfLastLevel(const FactorColumn& factor);

/// What one simulated trial gives for a panel.
struct TrialResult {
    double value = notANumber;    ///< The panel reports the mean of these. For a test, it is 1 if the test rejects.
    double position = notANumber; ///< Its place in a pile. For a test, that is the estimate, or else the statistic.
    double pValue = notANumber;
};

/// A panel's measure with its names looked up.
struct PanelMeasure {
    std::optional<MeasureRef> ofStudy; ///< Absent for the difference in a level.
    size_t factor = 0;                 ///< Of that difference.
    bool dropsSign = false;
    double scale = 1;
    bool isPercent = false;

    bool isRejection() const { return ofStudy && ofStudy->measure->isPower(); }
    bool canPile() const;
    /// `values` is that trial's row, by the plan's layout.
    TrialResult resultIn(const Plan& plan, size_t design, size_t trial, std::span<const double> values) const;
};

/// Throws an InputError if the study lacks the measure.
PanelMeasure panelMeasureOf(const LessonPanel& panel, const Outline& outline);

} // namespace evenhand
