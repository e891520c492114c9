#pragma once

#include "ui/editor/rows_dialog.h"
#include "ui/widgets/dialogs.h"

namespace evenhand {

/// Reads the table in the background. If the file has several sheets and `start` names none, asks for one. If the rows
/// do not form a table, shows them so that the user can say where the table starts and ends.
void loadTable(QWidget* parent, const std::string& path, const TableOptions& start, const TableHandler& handler);

/// For a file dialog.
QString tableFilter();

/// Gives the path of the file on the clipboard. Copied cells are first saved to a file, because a study never stores
/// data. `unit` says what a row is.
void pasteTable(QWidget* parent, const QString& unit, const PathHandler& handler);

} // namespace evenhand
