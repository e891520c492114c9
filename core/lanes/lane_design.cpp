#include "core/lanes/lane_design.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/varying_blocks.h"
#include "core/lanes/kernels.h"

#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

namespace evenhand {
namespace {

/// A table of this size takes about 10 ms and 8 MB.
/// It covers 2000 patients under any rule, and many more under a rule that limits the imbalance.
constexpr size_t mostTabledStates = 2'000'000;
constexpr size_t mostBlockStates = 100'000;
constexpr int largestWeightScale = 1000;

std::optional<BlockLanes> blockLanesOf(const BlockRules& rules) {
    const int rounds = std::ranges::max(rules.roundsPerSize);
    BlockLanes lanes{.stride = rounds * rules.ratio[1] + 1};
    lanes.states = static_cast<size_t>(rounds * rules.ratio[0] + 1) * static_cast<size_t>(lanes.stride);
    if (lanes.states > mostBlockStates) {
        return std::nullopt;
    }
    double below = 0;
    for (size_t size = 0; size < rules.roundsPerSize.size(); ++size) {
        const Threshold above = thresholdOf(below);
        below += rules.openings[2 * size].probability;
        lanes.sizes.push_back(
            {above, thresholdOf(below), rules.roundsPerSize[size] * (rules.ratio[0] * lanes.stride + rules.ratio[1])});
        below += rules.openings[2 * size + 1].probability;
    }
    lanes.within.resize(lanes.states + mostLanesPerVector);
    std::vector<Option> options = optionPerArm(2);
    for (int state = 1; state < static_cast<int>(lanes.states); ++state) {
        rules.fill(std::array{state / lanes.stride, state % lanes.stride}, options);
        lanes.within[static_cast<size_t>(state)] = thresholdOf(options[0].probability);
    }
    return lanes;
}

/// The smallest whole number that makes every weight whole; 0 if there is none.
int weightScaleOf(const MinimizationRules& rules) {
    for (int scale = 1; scale <= largestWeightScale; ++scale) {
        if (std::ranges::all_of(rules.terms, [scale](const MinimizationRules::Term& term) {
                return std::abs(term.weight * scale - std::round(term.weight * scale)) <= 1e-15 * term.weight * scale;
            })) {
            return scale;
        }
    }
    return 0;
}

std::optional<MinimizerLanes> minimizerLanesOf(const MinimizationRules& rules, size_t n) {
    const int scale = weightScaleOf(rules);
    const double total =
        std::accumulate(rules.terms.begin(), rules.terms.end(), 0.0,
                        [](double sum, const MinimizationRules::Term& term) { return sum + term.weight; });
    if (!rules.isPlain() || rules.virtualArms.size() > MinimizerLanes::mostArms || scale == 0 ||
        total * scale * static_cast<double>(n + 2) + rules.reach() * scale > 1e9) {
        return std::nullopt;
    }
    MinimizerLanes lanes{.armCount = rules.virtualArms.size(),

                         .byRange = rules.byRange,
                         .reach = static_cast<std::int32_t>(rules.reach() * scale)};
    std::ranges::copy(rules.virtualArms, lanes.realArms.begin());
    for (const MinimizationRules::Term& term : rules.terms) {
        lanes.weights.push_back(static_cast<std::int32_t>(std::lround(term.weight * scale)));
    }
    for (unsigned favoured = 1; favoured < 1U << lanes.armCount; ++favoured) {
        double below = 0;
        for (size_t arm = 0; arm + 1 < lanes.armCount; ++arm) {
            below += ((favoured >> arm) & 1U) != 0 ? rules.favouredChance(static_cast<size_t>(std::popcount(favoured)))
                                                   : rules.otherChance;
            lanes.thresholds[arm][favoured] = thresholdOf(below);
        }
    }
    return lanes;
}

} // namespace

std::array<Option, 2> CountLanes::optionsAt(size_t earlier, std::int32_t experimental) const {
    std::array<Option, 2> options{Option{0, 0}, Option{0, 1}};
    rule_(std::array{static_cast<int>(earlier) - experimental, experimental}, options);
    return options;
}

Threshold CountLanes::computeThreshold(size_t earlier, std::int32_t experimental) const {
    return thresholdOf(optionsAt(earlier, experimental)[0].probability);
}

void CountLanes::prepare() const {
    std::call_once(filled_, [this] { fillTable(); });
}

void CountLanes::fillTable() const {
    std::vector<size_t> offsets;
    std::int32_t fewest = 0;
    std::int32_t most = 0;
    size_t visited = 0;
    std::vector<Threshold> row;
    for (size_t earlier = 0; earlier < (isConstant_ ? 1 : n_) && visited < mostTabledStates; ++earlier) {
        row.clear();
        for (std::int32_t count = fewest; count <= most; ++count) {
            row.push_back(computeThreshold(earlier, count));
        }
        visited += row.size();
        // Equal entries at either end are kept once, which lets most rows fit in one vector.
        const auto last = std::adjacent_find(row.rbegin(), row.rend(), std::not_equal_to());
        const auto first =
            last == row.rend() ? row.begin() : std::adjacent_find(row.begin(), row.end(), std::not_equal_to());
        const auto end = last == row.rend() ? first + 1 : last.base();
        offsets.push_back(thresholds_.size());
        rows_.push_back({nullptr, fewest + static_cast<std::int32_t>(first - row.begin()),
                         static_cast<std::uint32_t>(end - first)});
        thresholds_.insert(thresholds_.end(), first, end);
        fewest += optionsAt(earlier, fewest)[0].probability > 0 ? 0 : 1;
        most += optionsAt(earlier, most)[1].probability > 0 ? 1 : 0;
    }
    thresholds_.resize(thresholds_.size() + mostLanesPerVector);
    for (size_t i = 0; i < rows_.size(); ++i) {
        rows_[i].thresholds = &thresholds_[offsets[i]];
    }
}

CountLanes::Row CountLanes::computeRow(size_t earlier, std::span<const std::int32_t> counts,
                                       std::vector<Threshold>& scratch) const {
    const auto [fewest, most] = std::ranges::minmax(counts);
    const auto size = static_cast<std::uint32_t>(most - fewest + 1);
    scratch.resize(size + mostLanesPerVector);
    const bool sparse = size > counts.size();
    for (size_t i = 0; i < (sparse ? counts.size() : size); ++i) {
        const std::int32_t count = sparse ? counts[i] : fewest + static_cast<std::int32_t>(i);
        scratch[static_cast<size_t>(count - fewest)] = computeThreshold(earlier, count);
    }
    return {scratch.data(), fewest, size};
}

bool LaneDesign::prepare() const {
    if (counts) {
        counts->prepare();
    }
    return !states || states->prepare();
}

std::shared_ptr<const LaneDesign> laneDesignOf(const Allocator& allocator, const Ratio& ratio, size_t n) {
    if (ratio.size() > mostArmsInLanes) {
        return nullptr;
    }
    auto design = std::make_shared<LaneDesign>();
    design->arms = ratio.size();
    if (allocator.atOnce) {
        design->atOnce = allocator.atOnce;
        return design;
    }
    if (allocator.minimization) {
        design->minimizer = minimizerLanesOf(*allocator.minimization, n);
        std::ranges::transform(allocator.minimization->terms, std::back_inserter(design->terms),
                               &MinimizationRules::Term::factors);
        return design->minimizer ? design : nullptr;
    }
    for (const LimitedGroup& group : allocator.limitedGroups) {
        design->terms.push_back(group.factors);
        design->limits.push_back(group.limit);
    }
    if (!design->limits.empty()) {
        return design;
    }
    design->terms = {allocator.strata};
    if (ratio.size() == 2 && allocator.countRule) {
        design->counts.emplace(allocator, n);
    } else if (ratio.size() == 2 && allocator.varyingBlocks) {
        design->blocks = blockLanesOf(*allocator.varyingBlocks);
    } else if (allocator.countRule || allocator.varyingBlocks) {
        design->states.emplace(allocator, n);
    }
    return design->counts || design->blocks || design->states ? design : nullptr;
}

} // namespace evenhand
