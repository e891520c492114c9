#pragma once

#include "core/io/table.h"

class QWidget;

namespace evenhand {

/// Reads a data file in the background, behind a progress dialog that can cancel it, and then calls the handler.
/// With no sheet named, a workbook of several asks for one. A failure is shown as a message.
void loadTable(QWidget* parent, const std::string& path, const std::string& sheet,
               const std::function<void(Table table, const std::string& sheet)>& handler);

} // namespace evenhand
