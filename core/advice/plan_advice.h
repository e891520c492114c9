#pragma once

#include "core/advice/advice.h"
#include "core/simulation/results.h"

namespace evenhand {

/// The advice on a study, including what depends on its patients and on the length of its run. Warnings come first.
/// A rule on numbers of patients is applied to the smallest scenario.
std::vector<Advice> adviceOn(const Plan& plan);

/// The advice on one design in one scenario.
std::vector<Advice> adviceOn(const Plan& plan, CellAddress cell);

/// For each scenario, the advice on all designs in it.
std::shared_ptr<const AdviceByScenario> adviceByScenario(const Plan& plan);

/// The advice that the results carry. If they carry none, it is worked out, so that no warning is ever left out.
std::vector<Advice> adviceOn(const Results& results, size_t scenario);

} // namespace evenhand
