#include "ui/report/handover_dialogs.h"

#include "core/base/translation.h"
#include "ui/charts/comparison/selection.h"
#include "ui/report/document_dialogs.h"
#include "ui/report/protocol.h"
#include "ui/report/study_report.h"
#include "ui/report/trial_choice.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include "core/advice/plan_advice.h"
#include "core/cohort/cohort_reader.h"
#include "core/study_file/study_file.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/search/error_target.h"
#include "ui/editor/study_document.h"
#include <QCheckBox>
#include <QComboBox>
#include <QFileInfo>
#include <QLineEdit>
#include <QTextBrowser>

namespace evenhand {
namespace {

QString previewOf(const ProtocolDrafts& drafts) {
    const QMap<Paragraph::Style, QString> tags{
        {Paragraph::Title, "h3"}, {Paragraph::Heading, "h4"}, {Paragraph::Conclusion, "h4"}};
    QString html;
    for (const Document* document : {&drafts.wording, &drafts.annex}) {
        html += html.isEmpty() ? "" : "<hr>";
        for (const auto& block : document->blocks) {
            const auto& paragraph = std::get<Paragraph>(block);
            const QString tag = tags.value(paragraph.style, "p");
            html += QString("<%1>%2</%1>").arg(tag, paragraph.text.toHtmlEscaped());
        }
    }
    return html;
}

/// The run reuses the trials on screen, and tells its progress.
RunOptions carryingOn(const Handover& handover, const Cancellation& cancellation, const ReadProgress& progress) {
    RunOptions options{handover.threads, cancellation, handover.shown.run.results.get()};
    options.onSnapshot = [&progress](const Results&, const Progress& done) { progress(done.share); };
    return options;
}

/// A report that is saved again must not silently become the restricted one.
ReportOptions& lastReportOptions() {
    static ReportOptions options;
    return options;
}

QString studyPathBeside(const QString& report) {
    return report.left(report.lastIndexOf('.')) + "-study.json";
}

void writeReport(const Handover& handover, const Study& study, ReportOptions wanted, const QString& path) {
    QWidget* parent = handover.parent;
    wanted.studyFile = QFileInfo(studyPathBeside(path)).fileName();
    runWithProgress(parent, Text::tr("Running the study for its report…"), Text::tr("Could not write the report"),
                    [=](const Cancellation& cancellation, const ReadProgress& progress) -> std::function<void()> {
                        const RunOptions options = carryingOn(handover, cancellation, progress);
                        StudyRun run = runStudy(planCarryingOn(study, handover.shown.run, cancellation), study, options,
                                                [&progress](const std::string&, double share) { progress(share); });
                        run.results.advice = adviceByScenario(*run.results.plan);
                        run.results.curves = settingCurvesOf(*run.results.plan, handover.threads, cancellation);
                        return [=] {
                            writeShowingProgress(parent, reportOf(run, wanted), path);
                            QString message = Text::tr("Wrote %1").arg(path);
                            if (!wanted.isShareable) {
                                saveStudy(withFingerprint(study), studyPathBeside(path).toStdString());
                                message += Text::tr("\n\nThe study is beside it, in %1").arg(wanted.studyFile);
                            }
                            showMessage(parent, Text::tr("Report Written"), message);
                        };
                    });
}

void writeProtocol(const Handover& handover, const Study& study, const std::string& scenario, const QString& path) {
    QWidget* parent = handover.parent;
    runWithProgress(
        parent, Text::tr("Simulating the power…"), Text::tr("Could not write the wording"),
        [=](const Cancellation& cancellation, const ReadProgress& progress) -> std::function<void()> {
            const Results results = simulateToTarget(planCarryingOn(study, handover.shown.run, cancellation),
                                                     carryingOn(handover, cancellation, progress));
            cancellation.throwIfRequested();
            const ProtocolDrafts drafts =
                protocolDraftsFor(study, study.chosenDesign, scenario, &results, handover.shown.selection);
            return [=] {
                const std::string annex = writeProtocolDrafts(drafts, path.toStdString());
                const QString written = Text::tr("Wrote %1\n\nDo not show its annex to anyone who enrols patients:\n%2")
                                            .arg(path, toQt(annex));
                showMessage(parent, Text::tr("Wording Written"), (drafts.warnings + QStringList{written}).join("\n\n"));
            };
        });
}

} // namespace

void exportReport(const Handover& handover) {
    withOfferedTrial(handover, [handover, parent = handover.parent,
                                &document = handover.document](const OfferedTrial& offered) {
        auto* choice = new TrialChoice(document.study(), offered);
        choice->offerNoDesign(document.study().chosenDesign.empty());
        QComboBox* format = documentFormatChoice("pdf");
        choice->grid().addRow(Text::tr("Format"), format);
        auto* author = new QLineEdit;
        nameWidget(author, {Text::tr("Author"), {}, "author"});
        choice->grid().addRow(Text::tr("Author"), author);
        auto* shareable = new QCheckBox(Text::tr("For investigators: leave out the settings and the right guesses"));
        shareable->setObjectName("shareable");
        shareable->setChecked(lastReportOptions().isShareable);
        author->setText(lastReportOptions().author);
        QLabel* hint = hintLabel(Text::tr("The whole study is run, with any search that it keeps on the Decide page. "
                                          "The first page is about this scenario."));
        openForm(parent, Text::tr("Report"), {choice, shareable, hint}, Text::tr("Save…"), [=, &document] {
            choice->rememberIn(document);
            const ReportOptions wanted{.scenario = choice->scenario(),
                                       .selection = handover.shown.selection,
                                       .isShareable = shareable->isChecked(),
                                       .author = author->text().trimmed()};
            lastReportOptions() = wanted;
            chooseDocument(parent, Text::tr("Save Report"), wanted.isShareable ? "report-for-investigators" : "report",
                           format, [=, study = document.study()](const QString& path) {
                               confirmReplacing(parent, QStringList(wanted.isShareable ? 0 : 1, studyPathBeside(path)),
                                                [=] { writeReport(handover, study, wanted, path); });
                           });
        });
    });
}

void openProtocolDialog(const Handover& handover) {
    withOfferedTrial(
        handover, [handover, parent = handover.parent, &document = handover.document](const OfferedTrial& offered) {
            auto* choice = new TrialChoice(document.study(), offered);
            QComboBox* format = documentFormatChoice("docx");
            choice->grid().addRow(Text::tr("Format"), format);
            auto* preview = new QTextBrowser;
            describe(preview, Text::tr("Draft"));
            preview->setMinimumSize(QSize(46, 26) * preview->fontMetrics().height());
            const auto drafts = [choice, study = document.study()] {
                return protocolDraftsFor(study, choice->design(), choice->scenario(), nullptr);
            };
            const auto showDrafts = [preview, drafts] {
                try {
                    preview->setHtml(previewOf(drafts()));
                } catch (const std::exception& error) {
                    preview->setPlainText(error.what());
                }
            };
            QObject::connect(choice, &TrialChoice::changed, preview, showDrafts);
            showDrafts();
            QLabel* hint = hintLabel(Text::tr("Saving adds the paragraphs that rest on the simulation: the sample "
                                              "size, and the reasons for the design."));
            openForm(parent, Text::tr("Protocol Wording"), {choice, preview, hint}, Text::tr("Save…"), [=, &document] {
                drafts(); // It throws for a design that cannot be described.
                choice->rememberIn(document);
                chooseDocument(parent, Text::tr("Save Protocol Wording"), "protocol-wording", format,
                               [=, study = document.study(), scenario = choice->scenario()](const QString& path) {
                                   confirmReplacing(parent, {toQt(annexPathFor(path.toStdString()))},
                                                    [=] { writeProtocol(handover, study, scenario, path); });
                               });
            });
        });
}

} // namespace evenhand
