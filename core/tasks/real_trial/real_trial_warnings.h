#pragma once

#include "core/tasks/real_trial/real_trial.h"

namespace evenhand {

/// The patients of one arm that a comparison uses.
struct ArmCount {
    std::string name;
    size_t patients = 0;
    std::optional<size_t> events; ///< Or responses.
};

/// What the user must know about one comparison's result. `arms` are those that it compares.
Names warningsOn(const RealComparison& comparison, const std::vector<ArmCount>& arms);

/// For an audit that found that the arms do not follow the design.
std::string warningOnContradiction(const Audit& audit);

} // namespace evenhand
