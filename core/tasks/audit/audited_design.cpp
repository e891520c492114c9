#include "core/tasks/audit/audited_design.h"

#include "core/tasks/audit/block_follower.h"
#include "core/tasks/audit/procedure_followers.h"

namespace evenhand {

DesignSetup AuditedDesign::setup() const {
    return setupOf(design, {ratio, n, schema.levelCounts()}, namesOf(schema.factors), schema.covariates);
}

AllocationRule AuditedDesign::rule() const {
    const Method& method = methodOf(design);
    if (method.offersVaryingBlocks) {
        return ruleOfBlocks(blockRulesOf(setup()), setup().factors);
    }
    const bool takesAnyCounts = method.family == Family::Adaptive || method.family == Family::BiasedCoin;
    return ruleOfProcedure(allocator(), takesAnyCounts ? AfterImpossible::CountsTheArm : AfterImpossible::UsesUpItsOwn);
}

} // namespace evenhand
