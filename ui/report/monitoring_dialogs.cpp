#include "core/base/translation.h"
#include "core/tasks/audit/audit_files.h"
#include "core/tasks/lists/randomization_list.h"
#include "ui/editor/study_document.h"
#include "ui/report/audit_report.h"
#include "ui/report/document_dialogs.h"
#include "ui/report/handover_dialogs.h"
#include "ui/report/specification.h"
#include "ui/report/trial_choice.h"
#include "ui/report/validation_report.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include <QCheckBox>
#include <QComboBox>

namespace evenhand {
namespace {

QWidget* formatRow(QComboBox* format) {
    auto* row = new QWidget;
    (new FieldGrid(row))->addRow(Text::tr("Format"), format);
    return row;
}

void writeValidationReport(QWidget* parent, size_t threads, const QString& path) {
    runWithProgress(parent, Text::tr("Running the reference cases…"), Text::tr("Could not write the report"),
                    [=](const Cancellation& cancellation, const ReadProgress& progress) -> std::function<void()> {
                        return [=, outcomes = runValidation(validationCases(), {threads, cancellation, progress})] {
                            writeShowingProgress(parent, validationReportOf(outcomes), path);
                            showMessage(parent, Text::tr("Validation Report Written"),
                                        Text::tr("%1\n\nWrote %2").arg(toQt(summaryOf(outcomes)), path));
                        };
                    });
}

} // namespace

void openSpecificationDialog(const Handover& handover) {
    withOfferedTrial(handover, [parent = handover.parent, &document = handover.document](const OfferedTrial& offered) {
        auto* choice = new TrialChoice(document.study(), offered);
        QComboBox* format = documentFormatChoice("docx");
        choice->grid().addRow(Text::tr("Format"), format);
        auto* listFormat = new QComboBox;
        nameWidget(listFormat, {Text::tr("Dummy list"), {}, "list_format"});
        listFormat->addItems({Text::tr("CSV, with names"), Text::tr("REDCap allocation table, with raw codes")});
        choice->grid().addRow(Text::tr("Dummy list"), listFormat);
        const auto showListRow = [choice, listFormat, study = document.study()] {
            choice->grid().setRowVisible(listFormat,
                                         !whyNoList(study.designs[designNamed(study, choice->design(), "")]));
        };
        QObject::connect(choice, &TrialChoice::changed, choice, showListRow);
        showListRow();
        QLabel* hint =
            hintLabel(Text::tr("For whoever programs the randomization: the exact rule, what must be logged, "
                               "and test cases."));
        openForm(parent, Text::tr("Specification"), {choice, hint}, Text::tr("Save…"), [=, &document] {
            const Specification specification = specificationOf(document.study(), choice->design(), choice->scenario(),
                                                                static_cast<ListFormat>(listFormat->currentIndex()));
            choice->rememberIn(document);
            saveInFolder(parent, Text::tr("Folder for the Specification"),
                         specification.files(format->currentData().toString().toStdString()),
                         Text::tr("Keep these files from those who enrol patients."));
        });
    });
}

void openSaveAuditDialog(QWidget* parent, const std::shared_ptr<const Audit>& audit) {
    QComboBox* format = documentFormatChoice("pdf");
    auto* unblinded = new QCheckBox(Text::tr("Also the committee's page and the tables, which show the arms"));
    unblinded->setObjectName("unblinded");
    QLabel* hint = hintLabel(Text::tr("The page for blinded staff shows no arm and no setting of the design."));
    openForm(parent, Text::tr("Save Audit"), {formatRow(format), hint, unblinded}, Text::tr("Save…"), [=] {
        const std::string suffix = format->currentData().toString().toStdString();
        std::map<std::string, std::string> files;
        const auto addReport = [&](Readers readers) {
            files[auditReportStem(readers) + "." + suffix] = bytesOfDocument(auditReportOf(*audit, readers), suffix);
        };
        addReport(Readers::Blinded);
        if (unblinded->isChecked()) {
            addReport(Readers::Unblinded);
            files.merge(csvFilesOf(*audit));
        }
        saveInFolder(parent, Text::tr("Folder for the Audit"), files,
                     unblinded->isChecked() ? Text::tr("Blinded staff may see only audit-blinded.%1.").arg(toQt(suffix))
                                            : Text::tr("It shows no arm."));
    });
}

void openValidationDialog(QWidget* parent, size_t threads) {
    QComboBox* format = documentFormatChoice("pdf");
    QLabel* hint =
        hintLabel(Text::tr("Runs the built-in reference cases on this computer, and writes the expected and the "
                           "found values. That takes a few minutes."));
    openForm(parent, Text::tr("Validation Report"), {hint, formatRow(format)}, Text::tr("Save…"), [=] {
        chooseDocument(parent, Text::tr("Save Validation Report"), "validation-report", format,
                       [=](const QString& path) { writeValidationReport(parent, threads, path); });
    });
}

} // namespace evenhand
