#pragma once

#include "core/io/table.h"

namespace evenhand {

/// A first guess at the time, event and treatment columns, from their names, for the user to confirm.
/// Which value means the event is filled in only where it is evident.
FilePopulation proposeRoles(const Table& table);

/// The first two values of a treatment column, with one that sounds like control first.
Names proposeArms(const Column& column);

} // namespace evenhand
