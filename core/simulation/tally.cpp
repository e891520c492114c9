#include "core/simulation/tally.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>

namespace evenhand {
namespace {

constexpr size_t mostKeptValues = 12'000'000;

size_t keptRows(const TrialTally& tally) {
    return std::min(tally.trials, tally.firstRows->size() / tally.moments.size());
}

TrialTally emptyTally(const Plan& plan, const TallyPlan& planned) {
    const Layout& layout = plan.layout;
    if (!planned.isOfAllocation) {
        return {.firstColumn = layout.firstOfOutcomes(),
                .moments = std::vector<Moments>(layout.width() - layout.firstOfOutcomes())};
    }
    TrialTally tally{.moments = std::vector<Moments>(layout.firstOfOutcomes())};
    for (const MeasureRef& ref : plan.allocationMeasures) {
        if (ref.measure->summary == Summary::Percentile95) {
            tally.frequencies.try_emplace(layout.column(ref));
        }
    }
    if (plan.keptTrials() > 0) {
        tally.course = ColumnMeans(plan.scenarios[plan.cells[planned.cell].address.scenario].course.width());
    }
    return tally;
}

} // namespace

Numbers TrialTally::keptValuesOf(size_t column) const {
    Numbers values(keptRows(*this));
    for (size_t trial = 0; trial < values.size(); ++trial) {
        values[trial] = (*firstRows)[trial * moments.size() + column - firstColumn];
    }
    return values;
}

void TrialTally::add(std::span<const double> row, std::span<const double> courseOfTrial) {
    if (!courseOfTrial.empty()) {
        course.add(courseOfTrial);
    }
    for (auto& [column, counts] : frequencies) {
        counts.add(row[column]);
    }
    const std::span<const double> values = row.subspan(firstColumn, moments.size());
    const size_t first = trials++ * values.size();
    const bool isKept = first < firstRows->size();
    for (size_t column = 0; column < values.size(); ++column) {
        moments[column].add(values[column]);
        if (isKept) {
            (*firstRows)[first + column] = static_cast<float>(values[column]);
        }
    }
}

std::vector<TrialTally> startingTallies(const Plan& plan, const Plan* previousPlan,
                                        const std::vector<TrialTally>& previous) {
    std::unordered_map<std::string_view, const TrialTally*> byIdentity;
    for (size_t index = 0; previousPlan && !previousPlan->isPreview && index < previous.size(); ++index) {
        byIdentity.emplace(previousPlan->tallies[index].identity, &previous[index]);
    }
    const size_t rowsThatFit = std::min(plan.keptTrials(), mostKeptValues / (plan.cells.size() * plan.layout.width()));

    std::vector<TrialTally> tallies;
    for (const TallyPlan& planned : plan.tallies) {
        const size_t trials = plan.trialsOf(planned);
        const size_t rows = std::min(trials, rowsThatFit);
        const auto found = byIdentity.find(planned.identity);
        const TrialTally* old = found == byIdentity.end() ? nullptr : found->second;
        if (old && (old->trials > trials || keptRows(*old) < std::min(old->trials, rows))) {
            old = nullptr;
        }
        TrialTally& tally = tallies.emplace_back(old ? *old : emptyTally(plan, planned));
        // A buffer that is still to be filled must not be shared with another run.
        if (!old || keptRows(*old) != rows) {
            tally.firstRows = std::make_shared<KeptValues>(rows * tally.moments.size());
            if (old) {
                std::copy_n(old->firstRows->begin(), keptRows(tally) * tally.moments.size(), tally.firstRows->begin());
            }
        }
    }
    return tallies;
}

} // namespace evenhand
