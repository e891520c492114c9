#pragma once

#include "core/outcome/outcome_kind.h"

namespace evenhand {

/// In the order of `OutcomeParameters`. The listed kinds take a higher response as better.
const std::vector<const OutcomeKind*>& outcomeKinds();
Names outcomeKeys();
/// The key must be one of those.
const OutcomeKind& outcomeKindNamed(const std::string& key);
/// The listed kind, whichever direction is better. Null if there is no outcome.
const OutcomeKind* listedKindOf(const std::optional<Outcome>& outcome);

/// The kind with the outcome's own direction.
const OutcomeKind& outcomeKindOf(const Outcome& outcome);
/// With no outcome, the factors' effects are kept as hazard ratios. So this then gives the survival kind.
const OutcomeKind& outcomeKindOf(const Study& study);

/// The size of an ordinary difference in the study's outcome, which for a measurement is its SD.
double outcomeUnitOf(const Study& study);
/// "events" or "patients".
std::string informationUnitOf(const Study& study);

/// The kind that a data file probably holds, if it has times or events, or a response with that many different values.
const OutcomeKind& likelyKindOfTimes();
const OutcomeKind& likelyKindOfResponse(size_t differentValues);

} // namespace evenhand
