#include "core/tasks/search/error_target.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/simulation/schedule.h"
#include "core/tables/cell_text.h"

namespace evenhand {
namespace {

/// The error is also derived from the interval, because a share of 0 or 1 has a standard error of 0.
double largestErrorOf(const Results& results, const ErrorTarget& target) {
    double largest = 0;
    for (const CellPlan& cell : results.plan->cells) {
        for (const MeasureRef& ref : results.plan->measures) {
            if ((target.measure.empty() ? ref.measure->percent : ref.measure->key == target.measure) &&
                results.plan->reportsIn(cell.address.scenario, ref)) {
                const Value value = results.value(cell.address, ref);
                largest =
                    std::fmax(largest, std::fmax(value.mcSe, (value.interval().upper - value.interval().lower) / 3.92));
            }
        }
    }
    return largest;
}

} // namespace

Results simulateToTarget(std::shared_ptr<const Plan> plan, RunOptions options) {
    const std::optional<ErrorTarget> target = plan->study.errorTarget;
    if (target) {
        plan->measureNamed({target->measure}, "until");
    }
    Results results = simulate(std::move(plan), options);
    const int most = target ? target->mostTrials.value_or(limits::trials) : 0;
    while (results.isComplete() && results.plan->study.trials < most) {
        constexpr double fewestTrusted = 100;
        const double trials = results.plan->study.trials;
        const double excess = largestErrorOf(results, *target) / target->mcSe;
        if (excess < 1 && trials >= fewestTrusted) {
            break;
        }
        auto longer = std::make_shared<Plan>(*results.plan);
        const double wanted =
            trials < fewestTrusted ? fewestTrusted : 100 * std::ceil(1.02 * trials * excess * excess / 100);
        longer->study.trials = static_cast<int>(std::min<double>(wanted, most));
        longer->isSizedForTarget = trials >= fewestTrusted;
        const Results before = std::move(results);
        options.previous = &before;
        results = simulate(longer, options);
    }
    return results;
}

ErrorTarget halfAPointOfPower() {
    return {0.00255, measure_keys::rejection};
}

std::shared_ptr<const Plan> planForAnswer(Study study, const Plan* previous, const Cancellation& cancellation,
                                          size_t threads) {
    constexpr double affordableSeconds = 60;
    constexpr size_t fewestMeasuredAllocations = 1000;
    const bool hadNullScenarios = std::exchange(study.addsNullScenarios, !study.analyses.empty());
    Plan plan;
    try {
        plan = *makePlan(study, previous, cancellation, Detail::Full, threads);
    } catch (const InputError&) {
        // The added scenarios may make too many, or no effect may reach a margin. The study itself can still run.
        study.addsNullScenarios = hadNullScenarios;
        plan = *makePlan(study, previous, cancellation, Detail::Full, threads);
    }
    if (!study.errorTarget && !study.hasFixedTrials && !study.analyses.empty()) {
        const double affordable = study.trials * affordableSeconds / roughSecondsOf(plan);
        plan.study.errorTarget = halfAPointOfPower();
        plan.mostMeasuredAllocations = std::max(static_cast<size_t>(study.trials), fewestMeasuredAllocations);
        plan.study.errorTarget->mostTrials =
            static_cast<int>(std::clamp<double>(toDigits(affordable, 1), 1, limits::trials));
    }
    return std::make_shared<const Plan>(std::move(plan));
}

std::shared_ptr<const Plan> continuing(std::shared_ptr<const Plan> plan, const Plan& previous, int firstTrials) {
    if (plan->study.trials != firstTrials || plan->study.errorTarget != previous.study.errorTarget ||
        !std::ranges::equal(plan->tallies, previous.tallies, {}, &TallyPlan::identity, &TallyPlan::identity)) {
        return plan;
    }
    auto longer = std::make_shared<Plan>(*plan);
    longer->study.trials = previous.study.trials;
    longer->isSizedForTarget = previous.isSizedForTarget;
    return longer;
}

std::shared_ptr<const Plan> planCarryingOn(const Study& study, const EarlierRun& earlier,
                                           const Cancellation& cancellation) {
    if (!earlier.results) {
        return planForAnswer(study, nullptr, cancellation);
    }
    const Plan& previous = *earlier.results->plan;
    return continuing(planForAnswer(study, &previous, cancellation), previous, earlier.firstTrials);
}

} // namespace evenhand
