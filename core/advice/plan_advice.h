#pragma once

#include "core/advice/advice.h"
#include "core/simulation/results.h"

namespace evenhand {

/// The advice on a study, including what depends on its patients and on the length of its run. Warnings come first.
std::vector<Advice> adviceOn(const Plan& plan);

using SharedAdvice = std::shared_ptr<const std::vector<Advice>>;

/// The advice that the results carry. If they carry none, it is worked out, so that no warning is ever left out.
SharedAdvice adviceOn(const Results& results);

} // namespace evenhand
