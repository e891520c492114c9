#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

struct Design;
struct Study;

/// Whether all units are known before any is allocated. Nobody can then gain by guessing the next assignment.
bool allocatesAtOnce(const Study& study);

/// Whether a verdict judges the balance of the variables' means, in place of the arms' sizes within levels.
bool judgesMeans(const Study& study);

/// Empty if the method has no such parameter.
std::optional<double> numberParameterOf(const Design& design, const std::string& key);

/// Whether a sweep of this setting changes the design.
bool isSweptBy(const Design& design, const std::string& setting);

/// Minimization's p can also be stated as the share of patients for whom a coin decides, while all others get the
/// preferred arm. Returns that share, or nothing for a design with no such p.
std::optional<double> coinShareOf(const Design& design, const Ratio& ratio);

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
