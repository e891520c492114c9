#pragma once

#include "core/tables/table.h"

namespace evenhand {

/// Fills each column's `missing`. A blank cell is always missing. So are its stated values or, if there are none, the
/// usual marks of text and sheets, such as NA. Among numbers or dates those marks can mean nothing else, so there they
/// are missing whatever is stated.
void markMissingValues(Table& table, const TableOptions& options);

/// Whether the column's "NA" was read as missing, although it stands among codes such as EU and US.
bool mayUseNaAsCode(const Column& column);

} // namespace evenhand
