#pragma once

#include "core/simulation/plan.h"
#include "core/tasks/teaching/lesson.h"

namespace evenhand {

/// What a lesson shows of one of its simulated trials. Each list is in order of entry.
struct SingleTrial {
    /// Marks that the outcome needs. They take the place of the lesson's own.
    enum class OutcomeMarks { None, Response, Event };

    size_t planned = 0; ///< The size of the whole trial.
    Indices entries;    ///< Each shown patient's place in it. A picture of outcomes shows only those that are known.
    Arms arms;
    /// Each patient's outcome or, for a path, the imbalance after them. Empty for any other picture, and for responses.
    Numbers readings;
    Numbers armMeans; ///< Of the outcomes. Empty if the mean says nothing, as for censored times.
    /// 1 if marked and 0 if not. A guess with even chances has one half. Empty if the marks do not apply to this
    /// design.
    Numbers marks;
    OutcomeMarks outcomeMarks = OutcomeMarks::None;
    Indices blockStarts; ///< The patients who open a later block. Only for a sequence of one list of blocks.
};

/// The trial with this number among those that the plan's run simulates.
SingleTrial singleTrialOf(const Lesson& lesson, const Plan& plan, const LessonRow& row, size_t number);

} // namespace evenhand
