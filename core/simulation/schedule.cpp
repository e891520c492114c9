#include "core/simulation/schedule.h"

#include <algorithm>

namespace evenhand {
namespace {

/// A step is the unit of work in `stepsPerTrial`. It takes roughly 5 to 10 ns.
constexpr size_t stepsPerChunk = 300'000;
/// Re-allocating this many patients is assumed to take one step. If a test is slower, its chunks only take longer.
constexpr size_t reallocationsPerStep = 8;

constexpr size_t fewestTrialsToShow = 20;

size_t stepsPerTrial(const Plan& plan, size_t scenario) {
    size_t rerandomizations = 0;
    size_t perPatient =
        5 + plan.balanceSets.size() + plan.study.looks.size() + plan.study.hiddenCovariates.streams.size();
    for (const AnalysisSetup& analysis : plan.analyses) {
        rerandomizations = std::max(rerandomizations, analysis.rerandomizations /
                                                          (analysis.kind->takesCovariates ? 1 : reallocationsPerStep));
        perPatient +=
            plan.analysisLooks.size() * (analysis.kind->takesCovariates ? 20 * (1 + analysis.covariates.size()) : 5);
    }
    return 100 + plan.scenarios[scenario].n * (perPatient + rerandomizations);
}

} // namespace

Schedule::Schedule(const Results& start)
    : plan_(*start.plan), nextTrial_(plan_.groups.size(), static_cast<size_t>(plan_.study.trials)) {
    for (size_t index = 0; index < start.tallies.size(); ++index) {
        const TallyPlan& tally = plan_.tallies[index];
        const size_t done = doneAtStart_.emplace_back(start.tallies[index].trials);
        if (done < plan_.trialsOf(tally)) {
            size_t& next = nextTrial_[groupOf(plan_.cells[tally.cell].address.scenario)];
            next = std::min(next, done);
        }
    }
}

size_t Schedule::groupOf(size_t scenario) const {
    const auto holdsIt = [scenario](const Indices& group) { return std::ranges::count(group, scenario) > 0; };
    return static_cast<size_t>(std::ranges::find_if(plan_.groups, holdsIt) - plan_.groups.begin());
}

std::optional<Chunk> Schedule::next(std::optional<size_t> urgentScenario) {
    const auto trials = static_cast<size_t>(plan_.study.trials);
    auto group = static_cast<size_t>(std::ranges::min_element(nextTrial_) - nextTrial_.begin());
    if (urgentScenario && *urgentScenario < plan_.scenarios.size() && nextTrial_[group] >= fewestTrialsToShow &&
        nextTrial_[groupOf(*urgentScenario)] < trials) {
        group = groupOf(*urgentScenario);
    }
    const size_t first = nextTrial_[group];
    if (first == trials) {
        return std::nullopt;
    }
    const Indices& scenarios = plan_.groups[group];
    const size_t steps = stepsPerTrial(plan_, scenarios.front()) * plan_.study.designs.size() * scenarios.size();
    nextTrial_[group] = std::min(trials, first + std::max<size_t>(1, stepsPerChunk / steps));
    return Chunk{group, first, nextTrial_[group]};
}

double Schedule::progress(const Results& now) const {
    double done = 0;
    double all = 0;
    for (size_t index = 0; index < doneAtStart_.size(); ++index) {
        const TallyPlan& tally = plan_.tallies[index];
        const auto steps = static_cast<double>(stepsPerTrial(plan_, plan_.cells[tally.cell].address.scenario));
        done += steps * static_cast<double>(now.tallies[index].trials - doneAtStart_[index]);
        all += steps * static_cast<double>(plan_.trialsOf(tally) - doneAtStart_[index]);
    }
    return all > 0 ? done / all : 1;
}

double roughSecondsOf(const Plan& plan) {
    constexpr double secondsPerStep = 5e-9;
    constexpr double plainPathSlowdown = 30;
    const bool rerandomizes =
        std::ranges::any_of(plan.analyses, [](const AnalysisSetup& analysis) { return analysis.rerandomizations > 0; });
    double steps = 0;
    for (const CellPlan& cell : plan.cells) {
        steps += static_cast<double>(stepsPerTrial(plan, cell.address.scenario)) *
                 (rerandomizes && !cell.lanes ? plainPathSlowdown : 1);
    }
    return secondsPerStep * steps * plan.study.trials;
}

} // namespace evenhand
