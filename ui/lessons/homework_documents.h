#pragma once

#include "core/tasks/teaching/lesson_run.h"
#include "ui/lessons/homework.h"
#include "ui/report/document.h"

namespace evenhand {

/// One table, with a row for each lesson that the student has worked on.
Document handInDocument(const QString& student, const std::vector<LessonWork>& works);

struct SetLesson {
    QString heading; ///< As in the list of lessons.
    bool isBuiltIn = true;
    LessonRun run; ///< Complete, with the controls at their start.
};

/// It gives no result and no answer away.
Document worksheetDocument(const std::vector<SetLesson>& lessons);
Document answersDocument(const std::vector<SetLesson>& lessons);

} // namespace evenhand
