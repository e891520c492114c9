#include "core/simulation/few_allocations.h"

#include "core/allocation/traits.h"
#include "core/allocation/whole_draw.h"

namespace evenhand {

std::optional<FewAllocations> tooFewAllocationsOf(const Plan& plan, CellAddress cell) {
    constexpr size_t enoughUnits = 60;
    const ScenarioPlan& scenario = plan.scenarios[cell.scenario];
    if ((!plan.study.clusters && !allocatesAtOnce(plan.study)) || scenario.n > enoughUnits) {
        return std::nullopt;
    }
    const Analysis first = plan.study.analyses.empty() ? Analysis() : plan.study.analyses.front();
    const bool isMirrored = first.sides == 2 && ratioSum(scenario.ratio) == std::ssize(scenario.ratio);
    const Patients units = plan.source->recruit(plan.study.seed, 0, scenario.n);
    const Allocator& allocator = plan.cells[plan.indexOf(cell)].procedure;
    const double count =
        allocator.atOnce
            ? allocator.atOnce(units)->count()
            : allocationSpaceOf(allocator, units, scenario.ratio.size()).value_or(AllocationSpace()).allocations;
    const double leastP = (isMirrored ? 2 : 1) / count;
    return leastP > first.alpha ? std::optional(FewAllocations{count, leastP}) : std::nullopt;
}

} // namespace evenhand
