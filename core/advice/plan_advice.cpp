#include "core/advice/plan_advice.h"

#include "core/advice/cluster_advice.h"
#include "core/advice/outcome_advice.h"
#include "core/allocation/catalogue.h"
#include "core/base/problem.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/schedule.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include <algorithm>
#include <fmt/format.h>
#include <map>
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

Advice adviceOnUnfinishedBlocks(const Plan& plan, size_t scenario, const Indices& designs) {
    const size_t n = plan.scenarios[scenario].n;
    const size_t trials = std::clamp<size_t>(10'000 / n, 1, 20);
    Advice point{
        "Most blocks will be unfinished",
        "Only a finished block is sure to be balanced. With many small centres, blocks stratified by centre balance "
        "the whole trial poorly.",
        "Evenhand's simulation of the centres",
        "Stratify by region instead of by centre, use fewer other factors, or use dynamic balancing or minimization."};
    Names concerned;
    for (const std::uint32_t design : designs) {
        const CellPlan& cell = plan.cells[plan.indexOf({scenario, design})];
        if (!plan.centre || !cell.procedure.opensBlock ||
            std::ranges::count(cell.procedure.strata, *plan.centre) == 0) {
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

Advice adviceOnLengthOfRun(const Plan& plan) {
    Advice point{"This run may take hours",
                 "The work grows with patients, trials, designs and re-randomizations, multiplied together.",
                 "Evenhand's rough estimate", "Use fewer of any of them. Stop, or Ctrl-C, ends the run at any time."};
    if (const double hours = roughSecondsOf(plan) / 3600; hours > 1) {
        point.findings.push_back(
            fmt::format("It needs very roughly {} hours of one processor core.", toDigits(hours, 1)));
    }
    return point;
}

/// Advises on some of a plan's designs. It remembers the slow parts, because scenarios often share them.
class PlanAdviser {
public:
    PlanAdviser(const Plan& plan, Indices designs)
        : plan_(plan), designs_(std::move(designs)), concerned_(plan.study), onOutcomes_(adviceOnOutcomes(plan)),
          onLengthOfRun_(adviceOnLengthOfRun(plan)) {
        concerned_.designs = valuesAt(plan.study.designs, designs_);
    }

    explicit PlanAdviser(const Plan& plan) : PlanAdviser(plan, firstIndices(plan.study.designs.size())) {}

    std::vector<Advice> onAllScenarios() {
        const std::vector<Scenario>& scenarios = concerned_.scenarios = plan_.study.scenarios;
        return completed(onOutcomes_, static_cast<size_t>(std::ranges::min_element(scenarios, {}, &Scenario::n) -
                                                          scenarios.begin()));
    }

    std::vector<Advice> onScenario(size_t scenario) {
        concerned_.scenarios = {plan_.study.scenarios[scenario]};
        return completed(adviceIn(onOutcomes_, scenario), scenario);
    }

private:
    std::vector<Advice> completed(std::vector<Advice> advice, size_t scenario) {
        std::optional<double> events;
        if (timingIn(plan_.study.outcome)) {
            events = eventShareAtAnalysis(plan_, scenario);
        }
        advice.push_back(adviceOnFutilityBounds(plan_));
        std::ranges::move(adviceFor(concerned_, {plan_.source->profile, plan_.study.scenarios[scenario], events}),
                          std::back_inserter(advice));
        advice.push_back(onUnfinishedBlocks(scenario));
        advice.push_back(adviceOnFewAllocations(plan_, scenario, designs_));
        std::ranges::stable_partition(advice, &Advice::isWarning);
        advice.insert(advice.begin(), onLengthOfRun_);

        std::erase_if(advice, [](const Advice& point) { return point.findings.empty(); });
        for (Advice& point : advice) {
            if (point.edit && !hasUsefulEdit(point)) {
                point.edit.reset();
            }
        }
        return advice;
    }

    const Advice& onUnfinishedBlocks(size_t scenario) {
        const std::pair sizeAndRatio(plan_.scenarios[scenario].n, plan_.scenarios[scenario].ratio);
        if (!onBlocks_.contains(sizeAndRatio)) {
            onBlocks_[sizeAndRatio] = adviceOnUnfinishedBlocks(plan_, scenario, designs_);
        }
        return onBlocks_[sizeAndRatio];
    }

    /// An edit is offered only if it changes the study, and leaves it valid.
    bool hasUsefulEdit(const Advice& point) {
        const auto [entry, isNew] = usefulEdits_.try_emplace(point.text());
        if (isNew) {
            Study edited = plan_.study;
            std::ignore = point.edit->apply(edited);
            entry->second = !(edited == plan_.study) && validate(edited).empty();
        }
        return entry->second;
    }

    const Plan& plan_;
    Indices designs_;
    Study concerned_; ///< The study, with only the designs and scenarios that are advised on.
    std::vector<Advice> onOutcomes_;
    Advice onLengthOfRun_;
    std::map<std::pair<size_t, Ratio>, Advice> onBlocks_;
    std::map<std::string, bool> usefulEdits_;
};

} // namespace

std::vector<Advice> adviceOn(const Plan& plan) {
    return PlanAdviser(plan).onAllScenarios();
}

std::vector<Advice> adviceOn(const Plan& plan, CellAddress cell) {
    return PlanAdviser(plan, {static_cast<std::uint32_t>(cell.design)}).onScenario(cell.scenario);
}

std::shared_ptr<const AdviceByScenario> adviceByScenario(const Plan& plan) {
    PlanAdviser adviser(plan);
    auto advice = std::make_shared<AdviceByScenario>();
    for (size_t scenario = 0; scenario < plan.scenarios.size(); ++scenario) {
        advice->push_back(adviser.onScenario(scenario));
    }
    return advice;
}

std::vector<Advice> adviceOn(const Results& results, size_t scenario) {
    return results.advice ? (*results.advice)[scenario] : PlanAdviser(*results.plan).onScenario(scenario);
}

} // namespace evenhand
