#pragma once

#include "core/allocation/catalogue.h"
#include "core/study/study.h"

namespace evenhand {

/// Every design that the finder tries in the study's first scenario: each method, with the catalogue's values of its
/// parameters, on sets of the ticked factors. With none ticked it takes all the factors. Each is named by `fullNameOf`.
std::vector<Design> candidatesFor(const Study& study, const std::vector<size_t>& levelCounts, const Names& methodKeys);

} // namespace evenhand
