#pragma once

#include "core/tasks/teaching/lesson.h"

#include <QStringList>

namespace evenhand {

/// What a student did in one lesson. It holds text, so that it can be handed in without the lesson's file.
struct LessonWork {
    QString title;
    int order = 0;
    QString prediction;          ///< Empty if none was made.
    QString answer;              ///< Empty until the explanation has been read.
    bool hasSeenResults = false; ///< More than the first trial. The prediction is then final.
    std::vector<size_t> positions;
    QString settings;
    QString results;
    bool hasManyTrials = false; ///< Behind those results.

    bool operator==(const LessonWork&) const = default;
};

/// Keeps a student's work between runs of the program.
class Homework {
public:
    /// With no folder, it lasts only for this run.
    explicit Homework(const QString& stateFolder);

    LessonWork workOn(const Lesson& lesson) const;
    void keep(const Lesson& lesson, const LessonWork& work);
    /// In the order of the lessons.
    std::vector<LessonWork> allWork() const;
    void forget(const Lesson& lesson);
    void clear();

private:
    QString path_;
    std::map<QString, LessonWork> byLesson_;
};

} // namespace evenhand
