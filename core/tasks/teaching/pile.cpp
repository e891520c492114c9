#include "core/tasks/teaching/pile.h"

#include <cmath>

namespace evenhand {
namespace {

Numbers sortedPositionsOf(std::span<const TrialResult> results) {
    Numbers positions;
    for (const TrialResult& result : results) {
        if (std::isfinite(result.position)) {
            positions.push_back(result.position);
        }
    }
    std::ranges::sort(positions);
    return positions;
}

/// Counts take only some values, such as the even numbers. Bins that ignored this would hold one and two of them in
/// turn.
Pile emptyPileFor(std::span<const TrialResult> results, const Interval& scale) {
    constexpr size_t examined = 200;
    constexpr double wantedBins = 30;
    const double wanted = (scale.upper - scale.lower) / wantedBins;
    const Numbers positions = sortedPositionsOf(results.first(std::min(results.size(), examined)));
    double step = HUGE_VAL;
    for (size_t i = 1; i < positions.size(); ++i) {
        if (const double gap = positions[i] - positions[i - 1]; gap > 1e-6 * wanted) {
            step = std::min(step, gap);
        }
    }
    step = std::isinf(step) ? wanted : step / std::ceil(step / (2 * wanted));
    return {.origin = (positions.empty() ? scale.lower : positions.front()) - step / 2,
            .width = step * std::max(1.0, std::round(wanted / step))};
}

} // namespace

Interval usualRangeOf(std::span<const TrialResult> results) {
    constexpr double marginShare = 0.3;
    const Numbers positions = sortedPositionsOf(results);
    if (positions.empty()) {
        return {};
    }
    const size_t ignored = positions.size() / 100; // A fit that nearly fails gives a wild estimate.
    const double lower = positions[ignored];
    const double upper = positions[positions.size() - 1 - ignored];
    const double margin = marginShare * (upper - lower);
    return {positions.front() >= 0 ? std::max(lower - margin, 0.0) : lower - margin, upper + margin};
}

Pile pileOf(std::span<const TrialResult> results, size_t count, const Interval& scale, bool areOfATest) {
    Pile pile = emptyPileFor(results, scale);
    for (const TrialResult& result : results.first(count)) {
        pile.latest.reset();
        if (result.position >= scale.lower && result.position <= scale.upper) {
            pile.latest = std::lround(std::floor((result.position - pile.origin) / pile.width));
            Pile::Bin& bin = pile.bins[*pile.latest];
            ++bin.trials;
            bin.rejections += areOfATest && result.value == 1 ? 1 : 0;
        }
    }
    return pile;
}

} // namespace evenhand
