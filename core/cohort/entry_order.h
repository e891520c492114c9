#pragma once

#include "core/study/population.h"
#include "core/tables/column_values.h"

namespace evenhand {

/// Sorts the rows by the population's `orderBy` column of dates or numbers, if it names one. Ties keep the file's
/// order. Throws an InputError at a row that has no such value.
void putInOrderOfEntry(const Table& table, const FilePopulation& population, Rows& rows, Names& notes);

/// Returns evidence that the rows are not in order of entry, if there is any. The text completes "The rows ...".
std::optional<std::string> doubtOnOrderOf(const Table& table, const FilePopulation& population, const Rows& rows);

} // namespace evenhand
