#pragma once

#include "core/tasks/lists/randomization_list.h"

namespace evenhand {

/// Whether the design's list is one draw for the rows of the study's file, and not a sequence for unknown patients.
bool drawsUnitsOfFile(const Study& study, const Design& design);

/// Allocates all of them. `trial` has one design and one scenario.
RandomizationList drawUnitsOfFile(const Study& trial, std::uint64_t seed);

} // namespace evenhand
