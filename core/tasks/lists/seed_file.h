#pragma once

#include "core/tasks/lists/list_rows.h"

/// The text beside a list. It tells a person how to make the list again, and tells a later release how to extend it.
namespace evenhand {

std::string seedFilePathFor(const std::string& listPath);

std::string seedFileText(const ListHistory& history, const std::string& designName, const ListRows& list);

/// From the seed file beside the list, whichever release wrote it. Throws an InputError unless the two files agree with
/// each other and with the seed.
ListHistory readListHistory(const std::string& listPath);

/// Only the codes and the headings, which also serve for a list that was saved again by another program.
ListLayout readListLayout(const std::string& listPath);

} // namespace evenhand
