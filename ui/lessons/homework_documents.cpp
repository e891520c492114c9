#include "ui/lessons/homework_documents.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/lessons/glossary_label.h"
#include "ui/lessons/lesson_chart.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

QString numberedPrediction(const Lesson& lesson, size_t index) {
    return QString("(%1)  ").arg(index + 1) + toQt(lesson.predictions[index]);
}

QString settingsOfRun(const LessonRun& run) {
    const QStringList settings = controlTexts(*run.lesson, run.positions);
    return settings.isEmpty() ? Text::tr("The results") : settings.join(". ") + ".";
}

QString meaningOfMeasure(const Outline& outline, const MeasureRef& ref) {
    QString meaning = toQt(ref.measure->help);
    if (ref.measure->isShareOfGuesses()) {
        meaning = Text::tr("The share of the assignments that are guessed %1")
                      .arg(meaning.front().toLower() + meaning.mid(1));
    } else if (ref.measure->key == measure_keys::stratumImbalance) {
        meaning =
            Text::tr("The largest final imbalance in any group with the same %1.").arg(measureSubject(outline, ref));
    }
    if (isImbalance(ref) && !judgesMeans(outline.study)) {
        meaning += Text::tr(" It is counted in %1.").arg(unitsOf(outline.study));
    }
    return plainNameOf(outline, ref) + ": " + meaning;
}

bool showsOnlyTypeIErrors(const LessonRun& run) {
    return std::ranges::all_of(run.lesson->shownValues(), [&run](const LessonValue& value) {
        const PanelMeasure& measure = run.measureOf(value);
        return !measure.isRejection() || run.planOf(value).isTypeIError(0, *measure.ofStudy);
    });
}

/// Says what each column of the results holds, and defines a slider whose name is an abbreviation.
QStringList meaningsIn(const SetLesson& set) {
    const LessonRun& run = set.runs.front();
    QStringList meanings;
    for (const LessonValue& value : run.lesson->shownValues()) {
        const PanelMeasure& measure = run.measureOf(value);
        if (measure.isRejection()) {
            meanings.append(
                std::ranges::all_of(set.runs, showsOnlyTypeIErrors)
                    ? Text::tr("For a test, the result is the share of trials with a false finding: the type I error.")
                    : Text::tr("For a test, the result is the share of trials that find an effect."));
        } else if (measure.ofStudy && !run.lesson->panels[*value.panel].isPerPatient) {
            meanings.append(meaningOfMeasure(run.planOf(value), *measure.ofStudy));
        }
    }
    for (const LessonControl& control : run.lesson->controls) {
        if (const QString name = toQt(control.label); name.isUpper() && !definitionOf(name).isEmpty()) {
            meanings.append(name + ": " + definitionOf(name));
        }
    }
    meanings.removeDuplicates();
    return meanings;
}

void addLinesToWriteOn(Document& document, int lines) {
    constexpr int lineLength = 112;
    for (int line = 0; line < lines; ++line) {
        document.add(Paragraph::Body, QChar(QChar::LineSeparator) + QString(lineLength, '_'));
    }
}

void addQuestions(Document& document, const SetLesson& set) {
    const Lesson& lesson = *set.runs.front().lesson;
    document.add(Paragraph::Body, toQt(lesson.question));
    document.add(Paragraph::Subheading, Text::tr("Predict"));
    document.add(Paragraph::Body, Text::tr("Circle one before you run anything."));
    for (size_t index = 0; index < lesson.predictions.size(); ++index) {
        document.add(Paragraph::Body, numberedPrediction(lesson, index));
    }

    document.add(Paragraph::Subheading, Text::tr("Try"));
    QStringList steps{
        set.fileName.isEmpty()
            ? Text::tr("On Evenhand's Learn page, choose this lesson.")
            : Text::tr("On Evenhand's Learn page, choose “Open a lesson file” in the list of lessons, and open %1.")
                  .arg(set.fileName),
        Text::tr("Enter your prediction.")};
    if (lesson.hasPiles()) {
        steps.append(Text::tr("Press Run 1, Run 10 and Run 1000."));
    }
    steps.append(lesson.controls.empty() ? Text::tr("Write down the results.")
                                         : Text::tr("Set the sliders as each table says, and write down the results."));
    document.add(Paragraph::Body, steps.join(' '));
    document.add(Paragraph::Body, meaningsIn(set).join(QChar::LineSeparator));
    for (const LessonRun& run : set.runs) {
        TextTable blanks{resultRowsOf(run, run.trialsDone())};
        for (QStringList& row : std::span(blanks.rows).subspan(1)) {
            std::fill(row.begin() + 1, row.end(), QString(14, '_'));
            for (QString& cell : row) {
                cell.prepend(QChar::LineSeparator); // Room for handwriting.
            }
        }
        document.add(Paragraph::Caption, settingsOfRun(run));
        document.blocks.emplace_back(blanks);
    }

    document.add(Paragraph::Subheading, Text::tr("Explain"));
    document.add(Paragraph::Body, set.runs.size() == 1
                                      ? Text::tr("What do the results show, and why?")
                                      : Text::tr("What do the results show, and why? What did the slider change?"));
    addLinesToWriteOn(document, 6);
}

} // namespace

Document handInDocument(const QString& student, const std::vector<LessonWork>& works) {
    TextTable table{{{Text::tr("Lesson, prediction and settings"), Text::tr("Results")}}};
    for (const LessonWork& work : works) {
        QString prediction = work.prediction.isEmpty() ? Text::tr("None was made") : work.prediction;
        if (!work.prediction.isEmpty() && !work.answer.isEmpty()) {
            prediction =
                (work.prediction == work.answer ? Text::tr("%1 (right)") : Text::tr("%1 (wrong)")).arg(prediction);
        }
        const QStringList lines{work.title, Text::tr("My prediction: %1").arg(prediction), work.settings};
        table.rows.append(
            {lines.join(QChar::LineSeparator), QString(work.results).replace('\n', QChar::LineSeparator)});
    }
    Document document;
    document.title = Text::tr("Homework on randomization: %1").arg(student);
    document.add(Paragraph::Title, document.title);
    document.add(Paragraph::Body, Text::tr("Made with Evenhand %1 on %2.").arg(EVENHAND_VERSION, dateOfToday()));
    document.add(Paragraph::Caption, Text::tr("The predictions are for the sliders' starting values. The results "
                                              "are for the settings that were used last."));
    document.blocks.emplace_back(table);
    return document;
}

std::vector<std::vector<size_t>> positionsToTry(const Lesson& lesson) {
    std::vector<std::vector<size_t>> all{lesson.start()};
    if (!lesson.controls.empty()) {
        const size_t last = lesson.controls.front().values.size() - 1;
        all.emplace_back(lesson.start()).front() = 2 * lesson.controls.front().start > last ? 0 : last;
    }
    return all;
}

Document worksheetDocument(const std::vector<SetLesson>& lessons) {
    Document document;
    document.title = Text::tr("Worksheet on randomization");
    document.add(Paragraph::Title, document.title);
    document.add(Paragraph::Body, Text::tr("Name %1   Date %2").arg(QString(60, '_'), QString(24, '_')));
    for (size_t index = 0; index < lessons.size(); ++index) {
        // Two lessons would not always fit on a page, and a student should not have to turn it in the middle of one.
        document.blocks.emplace_back(Paragraph{Paragraph::Heading, lessons[index].heading, index > 0});
        addQuestions(document, lessons[index]);
    }
    return document;
}

Document answersDocument(const std::vector<SetLesson>& lessons) {
    Document document;
    document.title = Text::tr("Answers to the worksheet on randomization");
    document.add(Paragraph::Title, document.title);
    for (size_t index = 0; index < lessons.size(); ++index) {
        const LessonRun& first = lessons[index].runs.front();
        const Lesson& lesson = *first.lesson;
        document.blocks.emplace_back(Paragraph{Paragraph::Heading, lessons[index].heading, index > 0});
        document.add(Paragraph::Body, toQt(lesson.question));
        document.add(Paragraph::Conclusion, numberedPrediction(lesson, lesson.answer));
        for (const QString& paragraph : explanationOf(first).split('\n', Qt::SkipEmptyParts)) {
            document.add(Paragraph::Body, paragraph);
        }
        document.add(Paragraph::Body,
                     Text::tr("These are the results of %1 trials. After fewer trials, a student's results differ a "
                              "little by chance. The figure belongs to the first table.")
                         .arg(first.trialsDone()));
        for (const LessonRun& run : lessons[index].runs) {
            document.add(Paragraph::Caption, settingsOfRun(run));
            document.blocks.emplace_back(TextTable{resultRowsOf(run, run.trialsDone())});
        }
        constexpr double roomForFigureMm = 115;
        document.addFigure(lessonChart(first, first.trialsDone()), roomForFigureMm);
    }
    return document;
}

} // namespace evenhand
