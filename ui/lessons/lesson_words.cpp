#include "ui/lessons/lesson_words.h"

#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"

namespace evenhand {
namespace {

QString withValues(const LessonText& parts, const LessonRun& run) {
    QString text;
    for (const auto& [words, value] : parts) {
        text += toQt(words);
        if (value) {
            text += spokenNumber(run.valueOf(*value).value, run.measureOf(*value).isPercent);
        }
    }
    return text;
}

} // namespace

QString plainNameOf(const Outline& outline, const MeasureRef& ref) {
    if (ref.measure->isShareOfGuesses()) {
        return Text::tr("Right guesses");
    }
    if (ref.measure->key == measure_keys::maxImbalance) {
        return Text::tr("Largest imbalance");
    }
    const std::vector<MeasureRef> imbalances = imbalancesToJudge(outline);
    return std::ranges::count(imbalances, ref) > 0 ? imbalanceName(outline, ref) : measureName(outline, 0, ref);
}

QString spokenNumber(double value, bool isPercent) {
    if (!std::isfinite(value)) {
        return Text::tr("none");
    }
    const double shown = value * (isPercent ? 100 : 1);
    const int smallDecimals = isPercent || std::abs(shown) >= 1 ? 1 : 2;
    const double unit = std::pow(10, std::abs(shown) >= 10 ? 0 : smallDecimals);
    return numberText(std::round(shown * unit) / unit + 0.0).replace('-', "−") + (isPercent ? "%" : "");
}

QString measureNameIn(const LessonRun& run, size_t panel) {
    const PanelMeasure& measure = run.panels[panel].measure;
    if (!measure.ofStudy) {
        return measure.dropsSign ? Text::tr("Gap, either way (%)") : Text::tr("Difference (%)");
    }
    const QString name = plainNameOf(*run.panels[panel].results->plan, *measure.ofStudy);
    if (run.lesson->panels[panel].isPerPatient) {
        return Text::tr("Share of all patients (%)");
    }
    return measure.isPercent ? name + " (%)" : name;
}

QString titleOfRow(const LessonRun& run, const LessonRow& row) {
    const Lesson& lesson = *run.lesson;
    if (row.title.empty()) {
        return toQt(lesson.study.designs[row.piles.front().design].name);
    }
    QString title = toQt(row.title);
    for (size_t index = 0; index < lesson.controls.size(); ++index) {
        const LessonControl& control = lesson.controls[index];
        title.replace(toQt("{" + control.setting + "}"), numberOrFractionText(control.values[run.positions[index]]));
    }
    return title;
}

QString controlText(const LessonControl& control, size_t position) {
    return toQt(control.label) + ": " + numberOrFractionText(control.values[position]);
}

QStringList controlTexts(const Lesson& lesson, const std::vector<size_t>& positions) {
    QStringList texts;
    for (size_t control = 0; control < lesson.controls.size(); ++control) {
        texts.append(controlText(lesson.controls[control], positions[control]));
    }
    return texts;
}

QList<QStringList> resultRowsOf(const LessonRun& run, size_t trials) {
    const Lesson& lesson = *run.lesson;
    std::vector<LessonRow> rows = lesson.oneTrial.rows;
    for (size_t design = 0; !lesson.hasPiles() && design < lesson.study.designs.size(); ++design) {
        LessonRow& row = rows.emplace_back();
        for (size_t panel = 0; panel < lesson.panels.size(); ++panel) {
            row.piles.push_back({panel, design});
        }
    }
    QList<QStringList> table{{""}};
    for (size_t column = 0; column < rows.front().piles.size(); ++column) {
        QStringList titles;
        for (const LessonRow& row : rows) {
            const size_t panel = *row.piles[column].panel;
            titles.append(lesson.panels[panel].title.empty() ? measureNameIn(run, panel)
                                                             : toQt(lesson.panels[panel].title));
        }
        titles.removeDuplicates();
        table.front().append(titles.join(" / "));
    }
    for (const LessonRow& row : rows) {
        QStringList& cells = table.emplace_back(QStringList{titleOfRow(run, row)});
        for (const LessonValue& value : row.piles) {
            cells.append(spokenNumber(run.valueAfter(value, trials).value, run.measureOf(value).isPercent));
        }
    }
    return table;
}

QString explanationOf(const LessonRun& run) {
    QString text;
    for (const LessonPassage& passage : run.lesson->explanation) {
        const QString said = withValues(run.bearsOutAll(passage.conditions) ? passage.text : passage.otherwise, run);
        text += (text.isEmpty() || said.isEmpty() || said.startsWith('\n') ? "" : " ") + said;
    }
    if (!run.bearsOutAll(run.lesson->claims)) {
        text += Text::tr("\n\nAt these settings, the results do not show all of this. Why might that be?");
    } else if (run.positions != run.lesson->start()) {
        text += Text::tr("\n\nThe answer is for the sliders' starting values.");
        // With no claims, nothing checks that the explanation still holds either.
        if (run.lesson->claims.empty()) {
            text += " " + controlTexts(*run.lesson, run.lesson->start()).join(". ") + ".";
        }
    }
    return text;
}

QString asSentence(const std::string& text) {
    return toQt(text.ends_with('.') || text.ends_with('!') || text.ends_with('?') ? text : text + ".");
}

} // namespace evenhand
