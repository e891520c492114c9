#include "core/base/files.h"
#include "core/base/translation.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/lessons/homework_documents.h"
#include "ui/lessons/lesson_dialogs.h"
#include "ui/report/document_dialogs.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QFileInfo>
#include <QLineEdit>
#include <QListWidget>

namespace evenhand {
namespace {

QString answersPathFor(const QString& worksheet) {
    const QFileInfo file(worksheet);
    return file.path() + "/" + file.completeBaseName() + "-answers." + file.suffix();
}

SetLesson runForWorksheet(const ListedLesson& listed, const SearchOptions<LessonRun>& options) {
    SetLesson set{listed.name, QFileInfo(listed.path).fileName()};
    std::optional<LessonScales> scales;
    for (const std::vector<size_t>& positions : positionsToTry(*listed.lesson)) {
        scales = set.runs.emplace_back(runLesson(listed.lesson, positions, options, scales)).scales;
    }
    return set;
}

void writeWorksheet(QWidget* parent, const std::vector<ListedLesson>& chosen, const QString& path, size_t threads) {
    const auto work = [=](const Cancellation& cancellation, const ReadProgress& progress) -> std::function<void()> {
        std::vector<SetLesson> set;
        for (const ListedLesson& listed : chosen) {
            progress(static_cast<double>(set.size()) / static_cast<double>(chosen.size()));
            set.push_back(runForWorksheet(listed, {threads, cancellation}));
        }
        return [=] {
            writeDocument(worksheetDocument(set), path.toStdString());
            writeDocument(answersDocument(set), answersPathFor(path).toStdString());
            QString message = Text::tr("Print this for the students:\n%1\n\nKeep this for yourself:\n%2")
                                  .arg(path, answersPathFor(path));
            for (const ListedLesson& listed : chosen) {
                if (!listed.path.isEmpty()) {
                    message += Text::tr("\n\nThe students also need this file:\n%1").arg(listed.path);
                }
            }
            showMessage(parent, Text::tr("Files Written"), message);
        };
    };
    runWithProgress(parent, Text::tr("Simulating the lessons…"), Text::tr("Could not write the worksheet"), work);
}

} // namespace

void openHandInDialog(QWidget* parent, const Homework& homework) {
    const std::vector<LessonWork> works = homework.allWork();
    if (works.empty()) {
        showMessage(parent, Text::tr("No Answers Yet"), Text::tr("Make a prediction in a lesson first."));
        return;
    }
    auto* form = new QWidget;
    auto* grid = new FieldGrid(form);
    auto* name = new QLineEdit;
    nameWidget(name, {Text::tr("Your name"), {}, "student"});
    QComboBox* format = documentFormatChoice("pdf");
    grid->addRow(Text::tr("Your name"), name);
    grid->addRow(Text::tr("Format"), format);
    QLabel* hint = hintLabel(Text::tr("One page with your predictions, settings and results for %1.")
                                 .arg(toQt(counted(works.size(), "lesson"))));
    openForm(parent, Text::tr("Hand In My Answers"), {form, hint}, Text::tr("Save…"), [=] {
        const QString student = name->text().trimmed();
        if (student.isEmpty()) {
            throw inputError(Text::tr("Type your name."));
        }
        chooseDocument(parent, Text::tr("Save Homework"), "homework", format, [=](const QString& path) {
            writeDocument(handInDocument(student, works), path.toStdString());
            showMessage(parent, Text::tr("Homework Saved"), Text::tr("Give this file to your lecturer:\n%1").arg(path));
        });
    });
}

void openWorksheetDialog(QWidget* parent, const std::vector<ListedLesson>& lessons, size_t ticked, size_t threads) {
    auto* list = new QListWidget;
    nameWidget(list, {Text::tr("Lessons"), {}, "lessons"});
    for (size_t index = 0; index < lessons.size(); ++index) {
        (new QListWidgetItem(lessons[index].name, list))->setCheckState(index == ticked ? Qt::Checked : Qt::Unchecked);
    }
    list->setMinimumSize(list->sizeHintForColumn(0) + 2 * list->fontMetrics().height(), 17 * list->sizeHintForRow(0));
    list->setCurrentRow(static_cast<int>(ticked));
    auto* form = new QWidget;
    QComboBox* format = documentFormatChoice("pdf");
    (new FieldGrid(form))->addRow(Text::tr("Format"), format);
    QLabel* hint = hintLabel(Text::tr("Each ticked lesson gets a page to print, which also asks what its first slider "
                                      "changes. The answers go into a second file."));
    openForm(parent, Text::tr("Make a Worksheet"), {hint, list, form}, Text::tr("Save…"), [=] {
        std::vector<ListedLesson> chosen;
        for (int row = 0; row < list->count(); ++row) {
            if (list->item(row)->checkState() == Qt::Checked) {
                chosen.push_back(lessons[static_cast<size_t>(row)]);
            }
        }
        if (chosen.empty()) {
            throw inputError(Text::tr("Tick at least one lesson."));
        }
        const QString stem = fileStem("worksheet " + (chosen.size() == 1 ? toQt(chosen.front().lesson->title) : ""));
        chooseDocument(parent, Text::tr("Save Worksheet"), stem, format, [=](const QString& path) {
            confirmReplacing(parent, {answersPathFor(path)}, [=] { writeWorksheet(parent, chosen, path, threads); });
        });
    });
}

} // namespace evenhand
