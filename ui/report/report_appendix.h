#pragma once

#include "core/tasks/search/study_run.h"
#include "ui/report/document.h"

namespace evenhand {

/// Adds all that the report's body leaves out. The sections follow ADEMP (Morris, White and Crowther 2019), and then
/// give every result and the advice.
void addAppendix(Document& document, const StudyRun& run, size_t scenario);

} // namespace evenhand
