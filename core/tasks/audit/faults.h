#pragma once

#include "core/tasks/audit/audited_design.h"

namespace evenhand {

struct FaultName {
    std::string key; ///< As in findings.csv.
    std::string factor;
    /// Both complete "a system that …". The general one gives away no setting of the design.
    std::string description;
    std::string general;
};

/// Another rule that a system may follow by mistake.
struct Fault {
    FaultName name;
    AllocationRule rule;
    double weight = 0; ///< The weights of a design's faults sum to 1.
};

/// The faults that a log is compared with. They and their weights depend only on the design.
std::vector<Fault> faultsOf(const AuditedDesign& design);

} // namespace evenhand
