#pragma once

#include "core/study/population.h"
#include "core/tables/table.h"

namespace evenhand {

class OutcomeKind;

/// A first guess at the outcome and treatment columns, from their names, for the user to confirm.
/// Which value means the event is filled in only where it is evident.
FilePopulation proposeRoles(const Table& table);

/// ADaM's PARAMCD, if the table has it.
const Column* endpointColumnOf(const Table& table);

/// A column whose name says that it identifies the patient, if the table has one.
const Column* identifierColumnOf(const Table& table);

/// Survival if the roles name a time or an event; else binary or normal, by the response's values.
const OutcomeKind* proposeOutcome(const Table& table, const FilePopulation& roles);

/// The first two values of a treatment column, with one that sounds like control first.
Names proposeArms(const Column& column);

} // namespace evenhand
