#pragma once

#include "core/tasks/audit/audit_words.h"
#include "ui/report/document.h"

namespace evenhand {

/// One page for a monitoring committee, or for blinded staff.
Document auditReportOf(const Audit& audit, Readers readers);

/// Without a suffix. The name says who may read it.
std::string auditReportStem(Readers readers);

} // namespace evenhand
