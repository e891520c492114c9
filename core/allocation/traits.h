#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

struct Design;

/// Empty if the method has no such parameter.
std::optional<double> numberParameterOf(const Design& design, const std::string& key);

/// Minimization that uses chance only to break ties.
bool isDeterministic(const Design& design);

/// Those of the design's factors that can change an assignment.
Names factorsInEffect(const Design& design);

/// Whether the chances ever differ from the ratio's for these patients. It tries the most unbalanced sequence and some
/// random ones.
bool everRestricts(const Allocator& allocator, const Patients& patients, const Ratio& ratio);

/// Whether an assignment can depend on the patients' factors or covariates.
bool usesPatients(const Design& design);

} // namespace evenhand
