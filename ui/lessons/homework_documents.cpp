#include "ui/lessons/homework_documents.h"

#include "core/base/translation.h"
#include "ui/lessons/lesson_chart.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

QString letteredPrediction(const Lesson& lesson, size_t index) {
    return QString("(%1)  %2").arg(QChar('a' + static_cast<int>(index)), toQt(lesson.predictions[index]));
}

QString settingsSentence(const LessonRun& run) {
    const QStringList settings = controlTexts(*run.lesson, run.positions);
    return settings.isEmpty() ? QString()
                              : Text::tr(" The sliders start at these values. %1.").arg(settings.join(". "));
}

void addLinesToWriteOn(Document& document, int lines) {
    constexpr int lineLength = 112;
    for (int line = 0; line < lines; ++line) {
        document.add(Paragraph::Body, QChar(QChar::LineSeparator) + QString(lineLength, '_'));
    }
}

void addQuestions(Document& document, const SetLesson& set) {
    const Lesson& lesson = *set.run.lesson;
    document.add(Paragraph::Body, toQt(lesson.question));
    document.add(Paragraph::Subheading, Text::tr("Predict"));
    document.add(Paragraph::Body, Text::tr("Circle one before you run anything."));
    for (size_t index = 0; index < lesson.predictions.size(); ++index) {
        document.add(Paragraph::Body, letteredPrediction(lesson, index));
    }

    document.add(Paragraph::Subheading, Text::tr("Try"));
    const QString opening = set.isBuiltIn
                                ? Text::tr("On Evenhand's Learn page, choose this lesson and your prediction.")
                                : Text::tr("On Evenhand's Learn page, choose “Open a lesson file” in the list of "
                                           "lessons, and then your prediction.");
    const QString running =
        lesson.oneTrial.rows.empty()
            ? Text::tr(" Write down the results.")
            : Text::tr(" Press Run 1, Run 10 and Run 1000. Then write down the bold number above each pile.");
    document.add(Paragraph::Body, opening + settingsSentence(set.run) + running);
    TextTable blanks{resultRowsOf(set.run, set.run.trialsDone())};
    for (QStringList& row : std::span(blanks.rows).subspan(1)) {
        std::fill(row.begin() + 1, row.end(), QChar(QChar::LineSeparator) + QString(14, '_'));
    }
    document.blocks.emplace_back(blanks);

    document.add(Paragraph::Subheading, Text::tr("Explain"));
    document.add(Paragraph::Body,
                 lesson.controls.empty()
                     ? Text::tr("What do the results show, and why?")
                     : Text::tr("Move each slider, and watch what changes. What do the results show, and why?"));
    addLinesToWriteOn(document, 3);
}

} // namespace

Document handInDocument(const QString& student, const std::vector<LessonWork>& works) {
    Document document;
    document.title = Text::tr("Homework on randomization: %1").arg(student);
    document.add(Paragraph::Title, document.title);
    document.add(
        Paragraph::Body,
        Text::tr("Made with Evenhand %1 on %2. Each prediction was fixed before more than one trial was shown.")
            .arg(EVENHAND_VERSION, dateOfToday()));
    TextTable table{{{Text::tr("Lesson"), Text::tr("My prediction"), Text::tr("My settings"), Text::tr("My results")}}};
    for (const LessonWork& work : works) {
        QString prediction = work.prediction.isEmpty() ? Text::tr("None was made") : work.prediction;
        if (!work.prediction.isEmpty() && !work.answer.isEmpty()) {
            prediction =
                (work.prediction == work.answer ? Text::tr("%1 (right)") : Text::tr("%1 (wrong)")).arg(prediction);
        }
        table.rows.append({work.title, prediction, work.settings, work.results});
    }
    document.blocks.emplace_back(table);
    return document;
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
        const LessonRun& run = lessons[index].run;
        const Lesson& lesson = *run.lesson;
        document.blocks.emplace_back(Paragraph{Paragraph::Heading, lessons[index].heading, index > 0});
        document.add(Paragraph::Body, toQt(lesson.question));
        document.add(Paragraph::Conclusion, letteredPrediction(lesson, lesson.answer));
        for (const QString& paragraph : explanationOf(run).split('\n', Qt::SkipEmptyParts)) {
            document.add(Paragraph::Body, paragraph);
        }
        document.add(
            Paragraph::Caption,
            Text::tr("The results of %1 trials. After fewer trials, a student's results differ a little by chance.")
                    .arg(run.trialsDone()) +
                settingsSentence(run));
        document.blocks.emplace_back(TextTable{resultRowsOf(run, run.trialsDone())});
        document.addFigure(lessonChart(run, run.trialsDone()));
    }
    return document;
}

} // namespace evenhand
