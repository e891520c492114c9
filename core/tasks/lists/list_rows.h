#pragma once

#include "core/tasks/lists/list_history.h"

namespace evenhand {

struct ListRows {
    std::string csv;
    std::string header; ///< The first line of `csv`.
    size_t strata = 0;
    size_t assignments = 0;
};

/// One list per stratum, in whole blocks. Each step adds its rows below those of the steps before it. Strata are
/// numbered as they first appear, and that number picks the stream. Throws an InputError if a step asks for an
/// impossible length.
ListRows drawList(const ListHistory& history);

} // namespace evenhand
