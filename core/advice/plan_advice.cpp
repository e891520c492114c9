#include "core/advice/plan_advice.h"

#include "core/advice/outcome_advice.h"
#include "core/allocation/catalogue.h"
#include "core/base/problem.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/schedule.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include <algorithm>
#include <fmt/format.h>
#include <tuple>

namespace evenhand {
namespace {

Advice adviceOnFutilityBounds(const Plan& plan) {
    Advice point{"A futility bound is not below the efficacy bound",
                 "Every trial then stops at that look, and no later look is reached.", "Evenhand's methods",
                 "Lower the futility bound. It is a z, and usually lies between -1 and 1."};
    point.isWarning = true;
    for (size_t look = 0; plan.study.stopping && look < plan.study.stopping->futility.size(); ++look) {
        const double futility = plan.study.stopping->futility[look];
        if (std::ranges::any_of(plan.efficacyBounds, [&](const Numbers& bounds) { return futility >= bounds[look]; })) {
            point.findings.push_back(fmt::format("At {}, the futility bound is {}.",
                                                 fractionName(plan.analysisLooks[look].fraction), futility));
        }
    }
    return point;
}

struct BlockCounts {
    double started = 0;
    double unfinished = 0;
};

/// After the trial's patients, one more is added to each stratum. If that patient starts no block, the last is
/// unfinished.
BlockCounts countBlocks(const Plan& plan, const CellPlan& cell, std::uint64_t trial) {
    const ScenarioPlan& scenario = plan.scenarios[cell.address.scenario];
    const Patients recruited = plan.source->recruit(plan.study.seed, trial, scenario.n);
    const Strata& strata = recruited.asRecorded().strata(cell.procedure.strata);
    Indices order = firstIndices(scenario.n);
    order.resize(scenario.n + strata.count);
    for (std::uint32_t patient = 0; patient < scenario.n; ++patient) {
        order[scenario.n + strata.ofPatient[patient]] = patient;
    }
    const Patients patients = recruited.asRecorded().subset(order);
    const Recording recording{.ratio = scenario.ratio, .blocks = true};
    const Allocation allocation = drawAllocation(*cell.procedure.start(patients), {cell.procedure, patients, recording},
                                                 {cell.allocationKey, trial});
    const std::span<const std::uint32_t> blocks = allocation.blocks.ofPatient;
    const std::uint32_t started = 1 + std::ranges::max(blocks.first(scenario.n));
    const auto unfinished =
        std::ranges::count_if(blocks.subspan(scenario.n), [started](std::uint32_t block) { return block < started; });
    return {static_cast<double>(started), static_cast<double>(unfinished)};
}

Advice adviceOnUnfinishedBlocks(const Plan& plan, size_t scenario) {
    const size_t n = plan.scenarios[scenario].n;
    const size_t trials = std::clamp<size_t>(10'000 / n, 1, 20);
    Advice point{
        "Most blocks will be unfinished",
        "Only a finished block is sure to be balanced. With many small centres, blocks stratified by centre balance "
        "the whole trial poorly.",
        "Evenhand's simulation of the centres",
        "Stratify by region instead of by centre, use fewer other factors, or use dynamic balancing or minimization."};
    Names concerned;
    for (size_t design = 0; design < plan.study.designs.size() && plan.centre; ++design) {
        const CellPlan& cell = plan.cells[plan.indexOf({scenario, design})];
        if (!cell.procedure.opensBlock || std::ranges::count(cell.procedure.strata, *plan.centre) == 0) {
            continue;
        }
        BlockCounts mean;
        for (size_t trial = 0; trial < trials; ++trial) {
            const BlockCounts counts = countBlocks(plan, cell, trial);
            mean.started += counts.started / static_cast<double>(trials);
            mean.unfinished += counts.unfinished / static_cast<double>(trials);
        }
        if (2 * mean.unfinished > mean.started) {
            point.findings.push_back(fmt::format(
                "In a trial of {}, {} starts about {:.0f} blocks and leaves about {:.0f} of them unfinished.", n,
                inQuotes(plan.study.designs[design].name), mean.started, mean.unfinished));
            concerned.push_back(plan.study.designs[design].name);
        }
    }
    point.edit = editOfDesigns("Do not stratify by centre", concerned, [](Design& design, const Study& study) {
        if (const std::optional<size_t> centre = centreOf(study)) {
            setFactors(design, without(design.factors, {factorNames(study)[*centre]}));
            design.useTicked = false;
        }
    });
    return point;
}

/// An edit is offered only if it changes the study, and leaves it valid.
void dropUselessEdit(Advice& point, const Study& study) {
    if (point.edit) {
        Study edited = study;
        std::ignore = point.edit->apply(edited);
        if (edited == study || !validate(edited).empty()) {
            point.edit.reset();
        }
    }
}

} // namespace

std::vector<Advice> adviceOn(const Plan& plan) {
    const Study& study = plan.study;
    const auto smallest =
        static_cast<size_t>(std::ranges::min_element(study.scenarios, {}, &Scenario::n) - study.scenarios.begin());
    const std::optional<double> events =
        timingIn(study.outcome) ? std::optional(eventShareAtAnalysis(plan, smallest)) : std::nullopt;
    std::vector<Advice> advice = adviceOnOutcomes(plan);
    advice.push_back(adviceOnFutilityBounds(plan));
    std::ranges::move(adviceFor(study, {plan.source->profile, study.scenarios[smallest], events}),
                      std::back_inserter(advice));
    advice.push_back(adviceOnUnfinishedBlocks(plan, smallest));
    std::erase_if(advice, [](const Advice& point) { return point.findings.empty(); });
    std::ranges::stable_partition(advice, &Advice::isWarning);
    if (const double hours = roughSecondsOf(plan) / 3600; hours > 1) {
        advice.insert(advice.begin(),
                      {"This run may take hours",
                       "The work grows with patients, trials, designs and re-randomizations, multiplied together.",
                       "Evenhand's rough estimate",
                       "Use fewer of any of them. Stop, or Ctrl-C, ends the run at any time.",
                       {fmt::format("It needs very roughly {} hours of one processor core.", toDigits(hours, 1))}});
    }
    for (Advice& point : advice) {
        dropUselessEdit(point, study);
    }
    return advice;
}

SharedAdvice adviceOn(const Results& results) {
    return results.advice ? results.advice : std::make_shared<const std::vector<Advice>>(adviceOn(*results.plan));
}

} // namespace evenhand
