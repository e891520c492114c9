#pragma once

#include "core/allocation/catalogue.h"

namespace evenhand {

/// "Permuted blocks (4) by age, stage"
std::string fullNameOf(const Design& design);

/// "4, 6", or a choice's label.
std::string parameterValueText(const Parameter& parameter, const ParameterValue& value);

} // namespace evenhand
