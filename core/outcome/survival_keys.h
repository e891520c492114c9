#pragma once

#include "core/study/outcome.h"
#include "core/study/population.h"

namespace evenhand {

class Checker;
class KeyVisitor;

/// The study keys of a survival outcome, and the checks on how they fit together.
void declareSurvivalKeys(KeyVisitor& keys, SurvivalOutcome& outcome, const Population& population);
void checkSurvivalKeys(Checker& check, const SurvivalOutcome& outcome, const Population& population);

} // namespace evenhand
