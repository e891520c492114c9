#pragma once

#include <functional>

class QString;
class QWidget;

namespace evenhand {

class StudyDocument;

/// These load a data file as the study's patients. Each returns at once, and opens the column dialog after reading.

void choosePatientFile(QWidget* parent, StudyDocument& document);
void loadPatientFile(QWidget* parent, StudyDocument& document, const QString& path);
/// Loads a file or cells from the clipboard. Cells are first saved to a file, because a study never
/// stores patient data.
void pastePatients(QWidget* parent, StudyDocument& document);
/// Opens the column dialog for the study's current data file. If the file is missing, first asks where it is.
void editPatientColumns(QWidget* parent, StudyDocument& document);

/// These load an allocation log for the audit, and call `onLoaded` once the user has matched its columns.

void chooseLogFile(QWidget* parent, StudyDocument& document, const std::function<void()>& onLoaded);
/// Opens the dialog for the study's present log. If the file is missing, first asks where it is.
void editLogColumns(QWidget* parent, StudyDocument& document);
/// A table with arms and no outcome is taken as a log, and any other as the study's patients.
void loadDroppedFile(QWidget* parent, StudyDocument& document, const QString& path,
                     const std::function<void()>& onLoaded);

} // namespace evenhand
