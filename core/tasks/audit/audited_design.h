#pragma once

#include "core/allocation/catalogue.h"
#include "core/population/schema.h"
#include "core/tasks/audit/follower.h"

namespace evenhand {

/// A design with all that is needed to run it on a log's patients.
struct AuditedDesign {
    Design design;
    Ratio ratio;
    int n = 0; ///< The planned size, which is at least the log's length.
    PatientSchema schema;

    DesignSetup setup() const;
    std::optional<Problem> refusal() const { return refusalOf(methodOf(design), setup()); }

    // These two need a design with no refusal.
    Allocator allocator() const { return methodOf(design).prepare(setup()); }
    AllocationRule rule() const;
};

} // namespace evenhand
