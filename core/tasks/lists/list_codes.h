#pragma once

#include "core/tasks/lists/list_history.h"

namespace evenhand {

inline constexpr const char* redcapNumberField = "redcap_randomization_number";
inline constexpr const char* redcapGroupField = "redcap_randomization_group";
inline constexpr const char* redcapAccessGroupField = "redcap_data_access_group";

/// The codes and headings of all steps, including the codes of levels that later steps no longer have.
ListLayout layoutOfAll(const std::vector<Study>& steps);

/// Fills in a code for each of the step's arms and levels, and a field name that REDCap accepts for each factor. What
/// `given` lacks comes from the `earlier` steps. Otherwise a name that is a whole number is its own code, and other
/// names are numbered in their order.
ListLayout completeLayout(const Study& step, const ListLayout& given, const std::vector<Study>& earlier);

/// Throws an InputError if a code is not usable, is used twice, or is given for something that the study lacks.
void checkLayout(const ListLayout& layout, const ListLayout& given, const Names& factors);

/// Throws an InputError if a code or a field name differs from an earlier one, or takes that of another level.
void requireSameCodes(const ListLayout& layout, const std::vector<Study>& earlier);

/// Returns a line for the arms and one for each factor, with its REDCap field and its codes, such as "Drug = 1".
Names codeLinesOf(const Study& step);

/// Returns a warning for the arms, and for each factor, if a name that is a whole number has a different code.
Names warningsOnCodes(const ListLayout& layout);

/// REDCap's server numbers the data access groups, so codes that Evenhand made up for them will not match.
std::optional<std::string> warningOnAccessGroups(const ListLayout& layout, const ListLayout& given,
                                                 const std::vector<Study>& earlier);

} // namespace evenhand
