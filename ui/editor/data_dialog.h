#pragma once

#include "core/study/study.h"
#include "core/tables/table.h"

class QWidget;

namespace evenhand {

class StudyDocument;

/// Opens a dialog for the roles of the table's columns, preset from `start`. Accepting it sets the study's patients.
void openDataDialog(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                    const FilePopulation& start, const std::optional<Outcome>& outcome,
                    const std::string& clusterColumn = {});

} // namespace evenhand
