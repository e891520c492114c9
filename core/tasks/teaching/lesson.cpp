#include "core/tasks/teaching/lesson.h"

#include "core/base/keyed.h"
#include "core/base/problem.h"
#include "core/simulation/outline.h"
#include "core/tasks/search/settings.h"

#include <QDir>
#include <QFileInfo>

#include <fmt/format.h>

namespace evenhand {

const Names& trialPictureNames() {
    static const Names names{"arms", "sequence", "path", "outcomes", "trend"};
    return names;
}

const Names& trialMarksNames() {
    static const Names names{"none", "guessed", "forced", "unfinished", "picked", "copies"};
    return names;
}

std::vector<size_t> Lesson::start() const {
    std::vector<size_t> positions;
    std::ranges::transform(controls, std::back_inserter(positions), &LessonControl::start);
    return positions;
}

Study Lesson::studyAt(const std::vector<size_t>& positions, const LessonPanel& panel) const {
    std::map<std::string, double> values = panel.fixed;
    for (size_t control = 0; control < controls.size(); ++control) {
        values.try_emplace(controls[control].setting, controls[control].values[positions[control]]);
    }
    Study varied = study;
    const std::vector<Setting> settings = settingsOf(study, study.scenarios[0]);
    for (const auto& [key, value] : values) {
        entryOf(settings, key).set(varied, value);
    }
    varied.title = title;
    varied.scenarios[0].name = fmt::format("N={}", varied.scenarios[0].n);
    return varied;
}

void Lesson::checkAt(const std::vector<size_t>& positions, const LessonPanel& panel) const {
    const Outline outline = outlineOf(studyAt(positions, panel));
    if (hasPiles() && outline.study.scenarios[0].n > lesson_limits::shownPatients) {
        throw InputError(
            "", fmt::format("A lesson can show a trial of at most {} patients.", lesson_limits::shownPatients));
    }
}

std::vector<LessonValue> Lesson::shownValues() const {
    std::vector<LessonValue> values;
    for (const LessonRow& row : oneTrial.rows) {
        values.insert(values.end(), row.piles.begin(), row.piles.end());
    }
    for (size_t panel = 0; panel < panels.size() && !hasPiles(); ++panel) {
        for (size_t design = 0; design < study.designs.size(); ++design) {
            values.push_back({panel, design});
        }
    }
    return values;
}

Names builtInLessons() {
    Names paths;
    for (const QFileInfo& file : QDir(":/lessons").entryInfoList(QDir::Files, QDir::Name)) {
        paths.push_back(file.filePath().toStdString());
    }
    return paths;
}

} // namespace evenhand
