#pragma once

#include "core/population/schema.h"
#include "core/study/study.h"
#include "core/tables/table.h"

class QWidget;

namespace evenhand {

class StudyDocument;

/// Asks how a log's columns and values match the study's. Accepting changes only the study's real trial, and then calls
/// `onLoaded`. `planned` has the study's levels.
void openLogDialog(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                   const LogFile& start, const PatientSchema& planned, const std::function<void()>& onLoaded);

} // namespace evenhand
