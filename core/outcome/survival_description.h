#pragma once

#include "core/study/outcome.h"

#include <QString>

namespace evenhand {

/// Sentences for a report.
QString describeSurvival(const SurvivalOutcome& survival, StatedFor statedFor);

} // namespace evenhand
