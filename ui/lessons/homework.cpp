#include "ui/lessons/homework.h"

#include "ui/widgets/text.h"

#include <QCryptographicHash>
#include <QSettings>
#include <utility>

namespace evenhand {
namespace {

/// A lesson with another question or other predictions is another lesson.
QString homeworkKeyOf(const Lesson& lesson) {
    const QByteArray words =
        (QStringList{toQt(lesson.title), toQt(lesson.question)} + toQt(lesson.predictions)).join('\n').toUtf8();
    return QCryptographicHash::hash(words, QCryptographicHash::Sha1).toHex();
}

LessonWork readWork(const QSettings& file) {
    LessonWork work{.title = file.value("title").toString(),
                    .order = file.value("order").toInt(),
                    .prediction = file.value("prediction").toString(),
                    .answer = file.value("answer").toString(),
                    .hasSeenResults = file.value("seen").toBool(),
                    .settings = file.value("settings").toString(),
                    .results = file.value("results").toString(),
                    .hasManyTrials = file.value("many").toBool()};
    for (const QString& position : file.value("positions").toString().split(' ', Qt::SkipEmptyParts)) {
        work.positions.push_back(position.toUInt());
    }
    return work;
}

void writeWork(QSettings& file, const LessonWork& work) {
    QStringList positions;
    for (const size_t position : work.positions) {
        positions.append(QString::number(position));
    }
    file.setValue("title", work.title);
    file.setValue("order", work.order);
    file.setValue("prediction", work.prediction);
    file.setValue("answer", work.answer);
    file.setValue("seen", work.hasSeenResults);
    file.setValue("positions", positions.join(' '));
    file.setValue("settings", work.settings);
    file.setValue("results", work.results);
    file.setValue("many", work.hasManyTrials);
}

} // namespace

Homework::Homework(const QString& stateFolder) {
    if (!stateFolder.isEmpty()) {
        path_ = stateFolder + "/homework.ini";
        QSettings file(path_, QSettings::IniFormat);
        for (const QString& key : file.childGroups()) {
            file.beginGroup(key);
            byLesson_[key] = readWork(file);
            file.endGroup();
        }
    }
}

LessonWork Homework::workOn(const Lesson& lesson) const {
    const auto found = byLesson_.find(homeworkKeyOf(lesson));
    LessonWork work = found == byLesson_.end() ? LessonWork() : found->second;
    // The lesson's file may have been changed since.
    const auto fits = [](size_t position, const LessonControl& control) { return position < control.values.size(); };
    if (!std::ranges::equal(work.positions, lesson.controls, fits)) {
        work.positions = lesson.start();
    }
    return work;
}

void Homework::keep(const Lesson& lesson, const LessonWork& work) {
    const QString key = homeworkKeyOf(lesson);
    const bool isNew = std::exchange(byLesson_[key], work) != work;
    if (isNew && !path_.isEmpty()) {
        QSettings file(path_, QSettings::IniFormat);
        file.beginGroup(key);
        writeWork(file, work);
    }
}

std::vector<LessonWork> Homework::allWork() const {
    std::vector<LessonWork> all;
    all.reserve(byLesson_.size());
    for (const auto& [key, work] : byLesson_) {
        all.push_back(work);
    }
    std::ranges::stable_sort(all, {}, &LessonWork::order);
    return all;
}

void Homework::forget(const Lesson& lesson) {
    const QString key = homeworkKeyOf(lesson);
    byLesson_.erase(key);
    if (!path_.isEmpty()) {
        QSettings(path_, QSettings::IniFormat).remove(key);
    }
}

void Homework::clear() {
    byLesson_.clear();
    if (!path_.isEmpty()) {
        QSettings(path_, QSettings::IniFormat).clear();
    }
}

} // namespace evenhand
