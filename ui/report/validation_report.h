#pragma once

#include "core/tasks/validation/validation_cases.h"
#include "ui/report/document.h"

namespace evenhand {

/// A record of the reference cases on this installation, for a unit to sign and file.
Document validationReportOf(const std::vector<CaseOutcome>& outcomes);

} // namespace evenhand
