#pragma once

#include "core/tasks/search/search_options.h"
#include "core/tasks/teaching/panel_measure.h"
#include <utility>

namespace evenhand {

struct PanelRun {
    SharedResults results;
    PanelMeasure measure;
    std::vector<std::vector<TrialResult>> trials; ///< By design, and then in order.
};

/// Ranges that hold nearly every result at any position of the controls, so that axes need not move.
struct LessonScales {
    std::vector<Interval> panels; ///< Of the piles' positions, or of the means if the lesson has no piles.
    Interval picture;             ///< Of the readings of a single trial.
};

struct LessonRun {
    std::shared_ptr<const Lesson> lesson;
    std::vector<size_t> positions;
    std::vector<PanelRun> panels;
    LessonScales scales;

    size_t trialsDone() const { return panels.front().trials.front().size(); }
    bool isComplete() const { return std::cmp_equal(trialsDone(), lesson->study.trials); }
    const Plan& planOf(const LessonValue& value) const { return *panels[*value.panel].results->plan; }
    const PanelMeasure& measureOf(const LessonValue& value) const { return panels[*value.panel].measure; }
    std::span<const TrialResult> trialsOf(const LessonValue& value) const {
        return panels[*value.panel].trials[value.design];
    }

    /// Over all the trials. It is exact where the study has an exact value.
    Value valueOf(const LessonValue& value) const;
    /// The mean of the first so many trials. For all of them, or for a measure that cannot pile up, it is `valueOf`.
    Value valueAfter(const LessonValue& value, size_t trials) const;
    /// Whether the results support the claim. "Above" needs a difference of more than three standard errors, and
    /// "about" allows at most three.
    bool bearsOut(const LessonClaim& claim) const;
    bool bearsOutAll(const std::vector<LessonClaim>& claims) const;
};

/// All panels first get a few trials, and then more. Give the `scales` of an earlier run of this lesson, if there is
/// one.
LessonRun runLesson(const std::shared_ptr<const Lesson>& lesson, const std::vector<size_t>& positions,
                    const SearchOptions<LessonRun>& options = {}, const std::optional<LessonScales>& scales = {});

} // namespace evenhand
