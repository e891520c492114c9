#include "ui/editor/patient_files.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "core/cohort/cluster_roles.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"
#include "core/tasks/audit/log_matching.h"
#include "ui/editor/data_dialog.h"
#include "ui/editor/log_dialog.h"
#include "ui/editor/study_document.h"
#include "ui/editor/table_loading.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

/// A file with one row per cluster is a new list of them. Any other holds the trial's patients.
void askForClusterRoles(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                        const TableOptions& options, const std::string& clusterColumn) {
    const Study& study = document.study();
    const bool listsClusters = distinctValuesOf(table->column(clusterColumn, "")).size() == table->rows();
    FilePopulation roles = withTableOptions(listsClusters ? proposeClusterVariables(*table, clusterColumn)
                                                          : rolesOfClusterPatients(study, *table, clusterColumn),
                                            options);
    const auto joined = roles.lookup ? tableOf(roles, {}) : table;
    openDataDialog(parent, document, joined, roles,
                   listsClusters ? std::nullopt : outcomeForFile(study, roles, listedKindOf(study.outcome)),
                   clusterColumn);
}

void askForRoles(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                 const TableOptions& options) {
    if (const std::optional<Clusters>& clusters = document.study().clusters) {
        const auto ask = [=, &document](const QString& column) {
            attempt(parent, Text::tr("Could not use the file"),
                    [&] { askForClusterRoles(parent, document, table, options, column.toStdString()); });
        };
        if (const Names columns = namesOf(table->columns); matchesAny(clusters->column, columns)) {
            ask(toQt(table->column(clusters->column, "").name));
        } else {
            chooseItem(parent, Text::tr("Choose a Column"), Text::tr("The column that names each row's cluster:"),
                       toQt(columns), ask);
        }
        return;
    }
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
    pasteTable(parent, Text::tr("patient"),
               [parent, &document](const QString& path) { loadPatientFile(parent, document, path); });
}

void editPatientColumns(QWidget* parent, StudyDocument& document) {
    const auto openAt = [parent, &document, file = std::get<FilePopulation>(document.study().population),
                         outcome = statesOutcome(document.study()) ? std::nullopt
                                                                   : document.study().outcome](const QString& path) {
        loadTable(parent, path.toStdString(), tableOptionsOf(file),
                  [=, &document](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                      FilePopulation start = withTableOptions(file, options);
                      start.file = table->path;
                      attempt(parent, Text::tr("Could not open the file"), [&] {
                          openDataDialog(parent, document, start.lookup ? tableOf(start, {}) : table, start, outcome);
                      });
                  });
    };
    if (const std::string& path = std::get<FilePopulation>(document.study().population).file; isFile(path)) {
        openAt(toQt(path));
    } else {
        chooseFileToOpen(parent, Text::tr("Find %1").arg(toQt(fileNameOf(path))), tableFilter(), openAt);
    }
}

} // namespace evenhand
