#pragma once

#include "core/tasks/audit/test_cases.h"

namespace evenhand {

/// Fills in what each case is the first to test.
void noteCoverage(TestCases& tests, const Names& armNames);

} // namespace evenhand
