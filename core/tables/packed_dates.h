#pragma once

#include "core/tables/column_values.h"

namespace evenhand {

/// Whether the column's numbers look like dates with their separators left out, such as 82888 for 28 August 1988, and
/// would be in another order as dates.
bool holdsPackedDates(const Column& column, const Rows& rows);

} // namespace evenhand
