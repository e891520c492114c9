#include "ui/editor/patient_files.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"
#include "core/tasks/audit/log_matching.h"
#include "ui/editor/data_dialog.h"
#include "ui/editor/log_dialog.h"
#include "ui/editor/rows_dialog.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMimeData>

namespace evenhand {
namespace {

/// Reads the table in the background. If the file has several sheets and `start` names none, asks for one. If the rows
/// do not form a table, shows them so that the user can say where the table starts and ends.
void loadTable(QWidget* parent, const std::string& path, const TableOptions& start, const TableHandler& handler) {
    const auto withSheet = [start](const std::string& sheet) {
        TableOptions options = start;
        options.sheet = sheet;
        return options;
    };
    runWithProgress(parent, Text::tr("Reading %1…").arg(toQt(fileNameOf(path))), Text::tr("Could not open the file"),
                    [=](const Cancellation&, const ReadProgress& progress) -> std::function<void()> {
                        const Names sheets = start.sheet.empty() ? sheetsOf(path) : Names{start.sheet};
                        if (sheets.size() > 1) {
                            return [=] {
                                chooseItem(parent, Text::tr("Choose a Sheet"),
                                           Text::tr("The sheet or data set that holds the patients:"), toQt(sheets),
                                           [=](const QString& chosen) {
                                               loadTable(parent, path, withSheet(chosen.toStdString()), handler);
                                           });
                            };
                        }
                        const TableOptions options = withSheet(sheets.empty() ? "" : sheets.front());
                        try {
                            return [handler, options, table = sharedTable(path, options, progress)] {
                                handler(table, options);
                            };
                        } catch (const InputError&) {
                            return [=] { openRowsDialog(parent, path, options, handler); };
                        }
                    });
}

QString tableFilter() {
    return Text::tr("Tables (*.%1 *.RData)").arg(toQt(tableSuffixes()).join(" *."));
}

void askForRoles(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                 const TableOptions& options) {
    const FilePopulation roles = withTableOptions(proposeRoles(*table), options);
    openDataDialog(parent, document, table, roles,
                   outcomeForFile(document.study(), roles, proposeOutcome(*table, roles)));
}

/// A newer log of the same trial keeps the matches of the earlier one.
void askForMatches(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                   const TableOptions& options, const std::function<void()>& onLoaded) {
    LogFile start = proposeLog(*table, options);
    if (const std::optional<LogFile>& earlier = document.study().realTrial.log;
        earlier && contains(namesOf(table->columns), earlier->arm)) {
        start = {start.file,       start.sheet,      start.headerRow,  start.lastRow, earlier->arm,
                 earlier->orderBy, earlier->patient, earlier->columns, earlier->arms, earlier->levels};
    }
    runWithProgress(parent, Text::tr("Reading the study's patients…"), Text::tr("The study needs a correction first"),
                    [=, &document, study = document.study()](const Cancellation& cancellation,
                                                             const ReadProgress&) -> std::function<void()> {
                        requireValidPatients(study);
                        return [=, &document, planned = plannedSchemaOf(study, cancellation)] {
                            openLogDialog(parent, document, table, start, planned, onLoaded);
                        };
                    });
}

void loadLogFile(QWidget* parent, StudyDocument& document, const std::string& path, const TableOptions& start,
                 const std::function<void()>& onLoaded) {
    loadTable(parent, path, start,
              [=, &document](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                  askForMatches(parent, document, table, options, onLoaded);
              });
}

} // namespace

void chooseLogFile(QWidget* parent, StudyDocument& document, const std::function<void()>& onLoaded) {
    chooseFileToOpen(parent, Text::tr("Load an Allocation Log"), tableFilter(), [=, &document](const QString& path) {
        loadLogFile(parent, document, path.toStdString(), {}, onLoaded);
    });
}

void editLogColumns(QWidget* parent, StudyDocument& document) {
    if (const std::optional<LogFile>& log = document.study().realTrial.log; log && isFile(log->file)) {
        loadLogFile(parent, document, log->file, tableOptionsOf(*log), [] {});
    } else {
        chooseLogFile(parent, document, [] {});
    }
}

void loadDroppedFile(QWidget* parent, StudyDocument& document, const QString& path,
                     const std::function<void()>& onLoaded) {
    loadTable(parent, path.toStdString(), {},
              [=, &document](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                  if (looksLikeLog(*table) && !document.study().designs.empty()) {
                      askForMatches(parent, document, table, options, onLoaded);
                  } else {
                      askForRoles(parent, document, table, options);
                  }
              });
}

void loadPatientFile(QWidget* parent, StudyDocument& document, const QString& path) {
    loadTable(parent, path.toStdString(), {},
              [parent, &document](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                  askForRoles(parent, document, table, options);
              });
}

void choosePatientFile(QWidget* parent, StudyDocument& document) {
    chooseFileToOpen(parent, Text::tr("Load Patients"), tableFilter(),
                     [parent, &document](const QString& path) { loadPatientFile(parent, document, path); });
}

void pastePatients(QWidget* parent, StudyDocument& document) {
    const QMimeData* copied = QGuiApplication::clipboard()->mimeData();
    if (copied && copied->urls().size() == 1 && copied->urls().front().isLocalFile()) {
        loadPatientFile(parent, document, copied->urls().front().toLocalFile());
    } else if (copied && copied->text().trimmed().contains('\n')) {
        chooseFileToSave(parent, Text::tr("Keep the Pasted Patients in a File"),
                         Text::tr("Text tables (*.txt *.tsv *.csv)"), "patients.txt",
                         [parent, &document, text = copied->text().toStdString()](const QString& path) {
                             writeFile(path.toStdString(), text);
                             loadPatientFile(parent, document, path);
                         });
    } else {
        showMessage(
            parent, Text::tr("Nothing to Paste"),
            Text::tr("The clipboard holds no table. In a spreadsheet, copy the headings and one row per patient."));
    }
}

void editPatientColumns(QWidget* parent, StudyDocument& document) {
    const auto openAt = [parent, &document, file = std::get<FilePopulation>(document.study().population),
                         outcome = document.study().outcome](const QString& path) {
        loadTable(parent, path.toStdString(), tableOptionsOf(file),
                  [=, &document](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                      FilePopulation start = withTableOptions(file, options);
                      start.file = table->path;
                      openDataDialog(parent, document, table, start, outcome);
                  });
    };
    if (const std::string& path = std::get<FilePopulation>(document.study().population).file; isFile(path)) {
        openAt(toQt(path));
    } else {
        chooseFileToOpen(parent, Text::tr("Find %1").arg(toQt(fileNameOf(path))), tableFilter(), openAt);
    }
}

} // namespace evenhand
