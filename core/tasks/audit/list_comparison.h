#pragma once

#include "core/tasks/audit/audit.h"

namespace evenhand {

/// Compares each stratum's patients, in order of entry, with that stratum's rows of the study's issued list.
/// The list may have names or codes. Throws an InputError if it cannot be the design's list.
ListComparison compareWithList(const AllocationLog& log, const Study& study, const Design& design);

} // namespace evenhand
