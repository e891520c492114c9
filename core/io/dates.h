#pragma once

#include "core/io/column_values.h"

namespace evenhand {

/// The days from one column's date to another's, in each of `rows`. Throws at a cell that is no date, and where the
/// columns do not show whether the day or the month comes first.
Numbers daysBetween(const Table& table, const Column& from, const Column& to, const Rows& rows);

} // namespace evenhand
