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

/// An imbalance matters if it is larger by a quarter, and by a patient or a tenth of an SD.
double importantGapFrom(double best, const MeasureRef& measure) {
    const double least = measure.measure->quantity == Quantity::VariableImbalance ? 0.1 : 1;
    return measure.measure->percent ? importantShare : std::max(least, best / 4);
}

/// The difference between two designs, beside the sizes that it is judged by.
struct Lead {
    double amount = 0; ///< Positive if the first design is better.
    double important = 0;
    double error = 0;
    double doubt = 0;

    Gap gap() const {
        if (std::abs(amount) > doubt && std::abs(amount) >= important) {
            return amount > 0 ? Gap::Ahead : Gap::Behind;
        }
        return doubt < important ? Gap::Similar : Gap::Unknown;
    }

    /// Until the doubt is small, only a very large difference counts. So looking often adds few false claims.
    bool isSettled() const {
        const double excess = std::abs(amount) - important;
        return doubt < important ? std::abs(excess) >= errorsToSettle * error : excess >= doubt;
    }
};

Lead leadOf(const Results& results, CellAddress cell, size_t otherDesign, const MeasureRef& measure) {
    const CellAddress other{cell.scenario, otherDesign};
    const double cost = costOf(results, cell, measure);
    const double otherCost = costOf(results, other, measure);
    const double important = importantGapFrom(std::min(cost, otherCost), measure);
    if (cell.design == otherDesign) {
        return {.important = important};
    }
    const Value difference = results.difference(cell, other, measure);
    double doubt = doubtAbout(results, difference);
    if (measure.measure->summary == Summary::Share && difference.source != Source::Exact) {
        // A share near 0 or 1 can show no error at all. The rule of three gives what may still be hidden.
        doubt = std::max(doubt, 3.0 / static_cast<double>(difference.trials));
    }
    return {otherCost - cost, important, difference.mcSe, doubt};
}

} // namespace

double doubtAbout(const Results& results, const Value& difference) {
    constexpr double falseClaims = 0.01;
    if (difference.source != Source::Exact && difference.trials < fewestTrialsToCompare) {
        return HUGE_VAL;
    }
    const auto designs = static_cast<double>(std::max<size_t>(results.plan->study.designs.size(), 2));
    return -normalQuantile(falseClaims / (designs * (designs - 1))) * difference.mcSe;
}

Gap gapBetween(const Results& results, CellAddress cell, size_t otherDesign, const MeasureRef& measure) {
    return leadOf(results, cell, otherDesign, measure).gap();
}

Standing standingOf(const Results& results, size_t scenario, const MeasureRef& measure, const Indices& designs) {
    const size_t leader = std::ranges::min(designs, {}, [&](size_t design) {
        return costOf(results, {scenario, design}, measure);
    });

    const bool isFinal = results.isFinal(scenario, measure);
    Standing standing;
    for (const std::uint32_t design : designs) {
        const Lead lead = leadOf(results, {scenario, design}, leader, measure);
        const Gap gap = lead.gap();
        standing.isSettled = standing.isSettled && (isFinal || lead.isSettled());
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
