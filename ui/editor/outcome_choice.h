#pragma once

#include "core/outcome/catalogue.h"

#include <QStringList>

namespace evenhand {

/// "None", and then the names of the listed kinds of outcome.
QStringList outcomeLabels();

/// These convert between a position in that list and its kind, which is null for "None".
const OutcomeKind* kindOfChoice(int position);
int outcomeChoiceOf(const OutcomeKind* kind);

} // namespace evenhand
