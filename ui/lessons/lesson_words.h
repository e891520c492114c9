#pragma once

#include "core/tasks/teaching/lesson_run.h"

#include <QString>

namespace evenhand {

/// With the few digits that a person would say aloud. The chart and the explanation both use it, so they agree.
QString spokenNumber(double value, bool isPercent);

/// As the Summary names it, where it has this measure.
QString plainNameOf(const Outline& outline, const MeasureRef& ref);

/// What the panel measures, with its unit.
QString measureNameIn(const LessonRun& run, size_t panel);

/// With the controls' values filled in.
QString titleOfRow(const LessonRun& run, const LessonRow& row);

/// "Patients: 100"
QString controlText(const LessonControl& control, size_t position);
QStringList controlTexts(const Lesson& lesson, const std::vector<size_t>& positions);

/// The shown values after so many trials, with a row for each row of the chart. The first row holds the headings.
QList<QStringList> resultRowsOf(const LessonRun& run, size_t trials);

/// The explanation of a complete run, with the computed values filled in. It ends with a warning if the results do not
/// support the lesson's claims.
QString explanationOf(const LessonRun& run);

/// Ends with a full stop, unless it has a mark of its own.
QString asSentence(const std::string& text);

} // namespace evenhand
