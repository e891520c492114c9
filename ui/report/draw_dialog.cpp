#include "ui/report/draw_dialog.h"

#include "core/base/translation.h"
#include "core/tasks/lists/randomization_list.h"
#include "ui/charts/drawing/chart.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableWidget>
#include <QVBoxLayout>

namespace evenhand {
namespace {

QTableWidget* balanceTable(const RandomizationList& list) {
    TextTable text = tableOf(list.balance);
    QStringList headings = text.rows.takeFirst();
    headings[0] = Text::tr("Variable");
    headings[1] = Text::tr("Level");
    headings.back() = Text::tr("Difference (SDs)");
    auto* table = new QTableWidget(static_cast<int>(text.rows.size()), static_cast<int>(headings.size()));
    describe(table, Text::tr("Balance of the arms"));
    table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table->setHorizontalHeaderLabels(headings);
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    table->verticalHeader()->hide();
    table->setMinimumSize(QSize(38, 14) * table->fontMetrics().height());
    for (int row = 0; row < table->rowCount(); ++row) {
        for (int column = 0; column < table->columnCount(); ++column) {
            table->setItem(row, column, new QTableWidgetItem(text.rows[row][column]));
        }
    }
    return table;
}

/// It shows the balance, and no unit's arm.
void showDraw(QWidget* parent, const RandomizationList& list, const QString& path, const Names& sentencesOnFiles) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(Text::tr("Allocation Drawn"));
    QLabel* words = plainLabel(
        (QStringList{Text::tr("The allocation is in %1").arg(path)} + toQt(sentencesOnFiles) + toQt(list.notes) +
         QStringList{Text::tr("Save the study too. The trial's analysis needs its design and its file.")})
            .join("\n\n"));
    words->setWordWrap(true);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    auto* column = new QVBoxLayout(dialog);
    column->addWidget(balanceTable(list), 1);
    column->addWidget(words);
    column->addWidget(buttons);
    dialog->open();
}

} // namespace

void openDrawDialog(const Handover& handover, const OfferedTrial& offered) {
    QWidget* parent = handover.parent;
    StudyDocument& document = handover.document;
    auto* choice = new TrialChoice(document.study(), offered);
    auto* seed = new QLineEdit;
    nameWidget(seed,
               {Text::tr("Seed"),
                Text::tr("Give one only to make an earlier draw again. It is never saved in the study."), "seed"});
    seed->setPlaceholderText(Text::tr("a new one, from the operating system"));
    choice->grid().addRow(Text::tr("Seed"), seed);
    QLabel* hint = hintLabel(Text::tr("This allocates the %1 of the study's file. The seed and a table of the arms' "
                                      "balance are written beside the allocation. Evenhand is not a validated system "
                                      "for running a trial's randomization.")
                                 .arg(unitsOf(document.study())));
    openForm(parent, Text::tr("Draw the Allocation"), {choice, hint}, Text::tr("Draw and Save…"), [=, &document] {
        const RandomizationList list =
            makeList(document.study(),
                     {.design = choice->design(),
                      .scenario = choice->scenario(),
                      .seed = seed->text().trimmed().isEmpty() ? std::nullopt : std::optional(readSeed(seed->text()))});
        choice->rememberIn(document);
        chooseFileToSave(parent, Text::tr("Save the Allocation"), Text::tr("CSV tables (*.csv)"), "allocation.csv",
                         [parent, list](const QString& path) {
                             confirmReplacing(parent, toQt(filesBeside(list, path.toStdString())), [=] {
                                 showDraw(parent, list, path, writeList(list, path.toStdString(), true));
                             });
                         });
    });
}

} // namespace evenhand
