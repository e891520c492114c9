#pragma once

#include "core/simulation/outline.h"
#include "core/tasks/teaching/lesson.h"

namespace evenhand {

/// What a lecturer says to turn a study into a lesson.
struct LessonDraft {
    std::string title;
    std::string question;
    Names predictions;
    std::string answer;
    std::string scenario;
    Names designs;
    std::vector<LessonPanel> panels; ///< Only their titles and measures count.
    std::vector<LessonControl> controls;
    std::string explanation; ///< Plain text.
};

/// The measures of the Summary, and the forced assignments, for a study of one scenario. All of them can pile up.
std::vector<MeasureRef> measuresForLessons(const Outline& outline);

/// Whether a study of one scenario stays the same when it gets this value.
bool isOwnValueOf(const Study& study, const std::string& setting, double value);

/// Returns the lesson's file, with any data file named relative to `folder`. Each design gets a row. Throws an
/// InputError that says what to change in the draft.
std::string lessonJson(const LessonDraft& draft, const Study& study, const std::string& folder);

} // namespace evenhand
