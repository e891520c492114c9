#include "core/simulation/standing.h"

#include "core/base/distributions.h"
#include "core/simulation/contrast.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// The measure's value, with the sign that makes lower better.
double costOf(const Results& results, CellAddress cell, const MeasureRef& measure) {
    const double value = results.value(cell, measure).value;
    return results.plan->betterOf(cell.scenario, measure) == Better::Higher ? -value : value;
}

/// An imbalance matters if it is at least a patient larger, and larger by a quarter.
double importantGapFrom(double best, const MeasureRef& measure) {
    return measure.measure->percent ? importantShare : std::max(1.0, best / 4);
}

} // namespace

double doubtAbout(const Results& results, const Value& difference) {
    constexpr double falseClaims = 0.01;
    if (difference.source != Source::Exact && results.trialsDone() < fewestTrialsToCompare) {
        return HUGE_VAL;
    }
    const auto designs = static_cast<double>(std::max<size_t>(results.plan->study.designs.size(), 2));
    return -normalQuantile(falseClaims / (designs * (designs - 1))) * difference.mcSe;
}

Gap gapBetween(const Results& results, CellAddress cell, size_t otherDesign, const MeasureRef& measure) {
    if (cell.design == otherDesign) {
        return Gap::Similar;
    }
    const CellAddress other{cell.scenario, otherDesign};
    const double cost = costOf(results, cell, measure);
    const double otherCost = costOf(results, other, measure);
    const double important = importantGapFrom(std::min(cost, otherCost), measure);

    double doubt = doubtAbout(results, results.difference(cell, other, measure));
    if (measure.measure->summary == Summary::Share) {
        // A share near 0 or 1 can show no error at all. The rule of three gives what may still be hidden.
        doubt = std::max(doubt, 3.0 / static_cast<double>(results.trialsDone()));
    }

    const double size = std::abs(cost - otherCost);
    if (size > doubt && size >= important) {
        return cost < otherCost ? Gap::Ahead : Gap::Behind;
    }
    return doubt < important ? Gap::Similar : Gap::Unknown;
}

Standing standingOf(const Results& results, size_t scenario, const MeasureRef& measure, const Indices& designs) {
    const size_t leader = std::ranges::min(designs, {}, [&](size_t design) {
        return costOf(results, {scenario, design}, measure);
    });

    Standing standing;
    for (const std::uint32_t design : designs) {
        const Gap gap = gapBetween(results, {scenario, design}, leader, measure);
        (gap == Gap::Behind ? standing.behind : standing.best).push_back(design);
        standing.isPrecise = standing.isPrecise && gap != Gap::Unknown;
    }

    for (const std::uint32_t design : standing.best) {
        const auto isBeaten = [&](size_t other) {
            return gapBetween(results, {scenario, design}, other, measure) == Gap::Ahead;
        };
        if (standing.differs() && std::ranges::all_of(standing.behind, isBeaten)) {
            standing.ahead.push_back(design);
        }
    }
    return standing;
}

} // namespace evenhand
