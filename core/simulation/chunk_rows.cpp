#include "core/simulation/chunk_rows.h"

#include "core/simulation/trial.h"

#include <algorithm>

namespace evenhand {
namespace {

/// A design's allocation of one trial. It serves every scenario that records the same about it.
struct SharedAllocation {
    const CellPlan* drawnFor = nullptr;
    Allocation allocation;
    std::optional<size_t> measuresAt; ///< Where the row with its measures starts.
};

} // namespace

ChunkRows::ChunkRows(const Plan& plan, const Schedule& schedule, const Chunk& chunk, bool withEveryValue,
                     LevelCalculator& calculator, const Cancellation& cancellation)
    : plan_(plan), withEveryValue_(withEveryValue) {
    for (size_t number = chunk.firstTrial; number < chunk.endTrial; ++number) {
        simulate(number, plan.groups[chunk.group], schedule, calculator, cancellation);
        if (number == chunk.firstTrial) {
            values_.reserve(values_.size() * (chunk.endTrial - chunk.firstTrial));
        }
    }
}

std::span<double> ChunkRows::addEntry(size_t tally, size_t trial, size_t courseWidth) {
    const size_t first = values_.size();
    entries_.push_back({tally, trial, first, courseWidth});
    values_.resize(first + plan_.layout.width() + courseWidth, notANumber);
    return std::span(values_).subspan(first);
}

void ChunkRows::simulate(size_t number, const Indices& group, const Schedule& schedule, LevelCalculator& calculator,
                         const Cancellation& cancellation) {
    const Trial trial(plan_, group.front(), number, cancellation);
    const size_t width = plan_.layout.width();
    std::vector<SharedAllocation> shared(plan_.study.designs.size());
    for (size_t design = 0; design < shared.size(); ++design) {
        if (const CellPlan& cell = plan_.cells[plan_.indexOf({group.front(), design})];
            schedule.needs(cell.allocationTally, number)) {
            const size_t courseWidth = number < plan_.keptTrials() ? plan_.scenarios[group.front()].course.width() : 0;
            const std::span<double> entry = addEntry(cell.allocationTally, number, courseWidth);
            shared[design] = {&cell, trial.measure(cell, withEveryValue_, entry.first(width), entry.subspan(width)),
                              entries_.back().first};
        }
    }

    for (const std::uint32_t scenario : group) {
        std::optional<FollowUp> followUp;
        for (size_t design = 0; design < shared.size(); ++design) {
            const CellPlan& cell = plan_.cells[plan_.indexOf({scenario, design})];
            if (!schedule.needs(cell.outcomeTally, number)) {
                continue;
            }
            const std::span<double> row = addEntry(cell.outcomeTally, number, 0);
            auto& [drawnFor, allocation, measuresAt] = shared[design];
            if (withEveryValue_ && measuresAt) {
                std::copy_n(&values_[*measuresAt], plan_.layout.firstOfOutcomes(), row.begin());
            }
            if (plan_.analyses.empty()) {
                continue;
            }
            if (!drawnFor || drawnFor->recording.recruiter != cell.recording.recruiter) {
                allocation = trial.allocationOf(cell);
                drawnFor = &cell;
            }
            trial.analyze(cell, allocation, withEveryValue_, followUp, calculator, row);
        }
    }
}

void ChunkRows::addTo(std::vector<TrialTally>& tallies, const TrialObserver& observer) const {
    const size_t width = plan_.layout.width();
    for (const Entry& entry : entries_) {
        const std::span<const double> row = std::span(values_).subspan(entry.first, width);
        tallies[entry.tally].add(row, std::span(values_).subspan(entry.first + width, entry.courseWidth));
        if (const TallyPlan& tally = plan_.tallies[entry.tally]; observer && !tally.isOfAllocation) {
            observer(plan_.cells[tally.cell].address, entry.trial, row);
        }
    }
}

} // namespace evenhand
