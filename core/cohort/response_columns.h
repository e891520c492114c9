#pragma once

#include "core/study/outcome.h"
#include "core/tables/column_values.h"

namespace evenhand {

/// The cells of one column in some rows, none of which is missing.
struct ChosenCells {
    const Table& table;
    const Column& column;
    const Rows& rows;
    DecimalMark decimal;
};

/// The labels run from the worst category to the best. `stated` lists them from the lowest, or is empty if the file
/// must give their order. Throws an InputError if it does not, or if a cell is not among those stated.
Categories readOrderedCategories(const ChosenCells& cells, const Names& stated, BetterOutcome better);

/// These two throw an InputError that names the first cell with an impossible value.
Numbers readCounts(const ChosenCells& cells);
Numbers readExposures(const ChosenCells& cells);

} // namespace evenhand
