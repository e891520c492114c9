#pragma once

class QString;
class QWidget;

namespace evenhand {

class StudyDocument;

/// Asks for a CSV file and for what its columns mean, and makes it the study's patients.
void choosePatientFile(QWidget* parent, StudyDocument& document);

/// The same for the file that the study already has.
void editPatientColumns(QWidget* parent, StudyDocument& document);

/// As `choosePatientFile`, for a file that is already chosen.
void loadPatientFile(QWidget* parent, StudyDocument& document, const QString& path);

} // namespace evenhand
