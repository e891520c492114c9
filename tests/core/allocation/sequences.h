#pragma once

#include "core/allocation/catalogue.h"

namespace evenhand {

Allocator procedureFor(const Design& design, const Ratio& ratio, int n, const Names& allFactors = {});

/// Every sequence of arms that the design can give these patients, with its probability.
std::map<Arms, double> allSequences(const Allocator& design, const Patients& patients);

/// The next patient's probability of each option, after the given options were drawn.
Numbers probabilitiesAfter(const Allocator& design, const Patients& patients, const std::vector<size_t>& drawn);

} // namespace evenhand
