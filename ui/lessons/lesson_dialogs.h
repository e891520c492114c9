#pragma once

#include "core/tasks/teaching/lesson.h"
#include "ui/widgets/dialogs.h"

namespace evenhand {

class Homework;

struct ListedLesson {
    QString name;
    std::shared_ptr<const Lesson> lesson;
    QString path; ///< Empty if it is built in.
};

/// These open a dialog and return without waiting for it.
void openHandInDialog(QWidget* parent, const Homework& homework);
void openWorksheetDialog(QWidget* parent, const std::vector<ListedLesson>& lessons, size_t ticked, size_t threads);
/// The form starts with the words and the file of `earlier`, if that is a lesson on the same patients and designs.
void openSaveLessonDialog(QWidget* parent, const Study& study, const ListedLesson* earlier, const PathHandler& onSaved);

} // namespace evenhand
