#pragma once

#include "core/simulation/outline.h"
#include "core/tasks/search/settings.h"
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

/// Adds a scenario with no effect if a study with tests has none, so that a lesson can show their type I error.
Study withScenarioOfNoEffect(Study study);

/// The start joins the values, which must increase, if it is not one of them.
LessonControl controlStartingAt(LessonControl control, double start);

/// It starts at the study's own value, so that the lesson's first results are those of the study.
LessonControl usualControlOf(const Setting& setting);

/// Whether a study of one scenario stays the same when it gets this value.
bool isOwnValueOf(const Study& study, const std::string& setting, double value);

/// Returns the lesson's file, with any data file named relative to `folder`. Each design gets a row. Throws an
/// InputError that says what to change in the draft.
std::string lessonJson(const LessonDraft& draft, const Study& study, const std::string& folder);

} // namespace evenhand
