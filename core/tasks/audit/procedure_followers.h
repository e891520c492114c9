#pragma once

#include "core/tasks/audit/follower.h"

namespace evenhand {

/// What a procedure records after an assignment that it could not have made.
enum class AfterImpossible {
    CountsTheArm,
    UsesUpItsOwn, ///< For a rule that is defined only for the counts that it can reach.
};

/// Replays the procedure. If it has a hidden draw that is not logged, a particle filter averages over that draw.
AllocationRule ruleOfProcedure(const Allocator& allocator, AfterImpossible after);

/// The same rule for two arms, with their probabilities exchanged.
AllocationRule mirrored(AllocationRule rule);

/// The same rule, for a system whose hidden draws do not mean what the log's do.
AllocationRule ignoringDraws(AllocationRule rule);

/// Nearly always gives the arm that lies `step` after the last one in the patient's stratum. A step of 0 is a sorted
/// list, and a step of 1 is alternation.
AllocationRule serialRule(size_t step, const FactorSet& strata);

} // namespace evenhand
