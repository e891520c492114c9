#pragma once

#include "core/tasks/audit/audit.h"

/// An audit's conclusion in sentences. Only `armSizesInWords` names an arm.
namespace evenhand {

enum class Readers {
    Unblinded,
    Blinded, ///< They get no setting of the design, and nothing about a single patient.
};

/// Such as "These 300 assignments do not follow the design. They fit a system that ignores stage."
std::string conclusionOf(const Audit& audit, Readers readers = Readers::Unblinded);

/// For an alarm, what it rests on. For a pass, what a log of this length could have missed.
std::string groundsOf(const Audit& audit, Readers readers = Readers::Unblinded);

/// "148 in Control and 152 in Experimental"
std::string armSizesInWords(const Names& armNames, const Arms& arms);

/// The faults that would probably have been found, or else the others. Each completes "a system that …".
Names faultsThatWouldBe(bool found, const Audit& audit, Readers readers);

} // namespace evenhand
