#pragma once

#include "core/tasks/teaching/lesson_run.h"
#include "ui/lessons/homework.h"
#include "ui/report/document.h"

namespace evenhand {

/// One table, with a row for each lesson that the student has worked on.
Document handInDocument(const QString& student, const std::vector<LessonWork>& works);

struct SetLesson {
    QString heading;             ///< As in the list of lessons.
    QString fileName;            ///< Empty if it is built in.
    std::vector<LessonRun> runs; ///< At each of the `positionsToTry`.
};

/// The start, and then the same with the first slider at its further end.
std::vector<std::vector<size_t>> positionsToTry(const Lesson& lesson);

/// It gives no result and no answer away.
Document worksheetDocument(const std::vector<SetLesson>& lessons);
Document answersDocument(const std::vector<SetLesson>& lessons);

} // namespace evenhand
