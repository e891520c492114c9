#include "core/simulation/test_verdict.h"

#include "core/base/distributions.h"
#include "core/simulation/standing.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

LevelVerdict levelVerdictOnOneError(const Results& results, size_t null, const MeasureRef& test) {
    const Indices designs = firstIndices(results.plan->study.designs.size());
    Indices tooHigh = designs;
    std::erase_if(tooHigh, [&](size_t design) { return !results.exceedsLevel({null, design}, test); });
    if (tooHigh.empty()) {
        return {};
    }
    if (designs.size() == 1) {
        return {LevelFault::Unknown};
    }

    const size_t lowest = std::ranges::min(designs, {}, [&](size_t design) {
        return results.value({null, design}, test).value;
    });
    const auto isClearlyAboveLowest = [&](size_t design) {
        const Value difference = results.difference({null, design}, {null, lowest}, test);
        return difference.value > doubtAbout(results, difference);
    };
    // Without such a difference, chance alone may have kept some designs under the threshold.
    if (tooHigh.size() < designs.size() && std::ranges::any_of(tooHigh, isClearlyAboveLowest)) {
        return {LevelFault::Designs, tooHigh};
    }
    return {LevelFault::Analysis};
}

Indices designsBlamedInAnyComparison(const Results& results, size_t null, const MeasureRef& family) {
    Indices blamed;
    for (size_t arm = 1; arm < results.plan->analyses[family.index].armCount; ++arm) {
        const MeasureRef comparison = measureRef(measure_keys::rejection, family.index + arm - 1);
        std::ranges::copy(levelVerdictOnOneError(results, null, comparison).blamed, std::back_inserter(blamed));
    }
    std::ranges::sort(blamed);
    blamed.erase(std::ranges::unique(blamed).begin(), blamed.end());
    return blamed.size() < results.plan->study.designs.size() ? blamed : Indices();
}

/// The z of a test grows with the square root of the trial's size.
std::optional<double> sizeFactorFor(double wanted, double power, const AnalysisSetup& test) {
    constexpr double lowestUsefulPower = 0.15;
    const auto comparisons = static_cast<double>(test.adjustsForMultiplicity() ? test.armCount - 1 : 1);
    if (power < std::max(lowestUsefulPower, 3 * test.alpha)) {
        return std::nullopt;
    }
    const double zAlpha = -normalQuantile(test.alpha / test.sides / comparisons);
    return std::pow((zAlpha + normalQuantile(wanted)) / (zAlpha + normalQuantile(power)), 2);
}

constexpr double aPoint = 0.01;

bool isKnownToAPoint(const Value& power) {
    return power.interval().upper - power.interval().lower <= 2 * aPoint;
}

/// So far from the goal that further trials would only refine the digits.
bool isClearOf(double wanted, const Value& lowest, const Value& highest) {
    constexpr double errors = 3;
    const auto marginOf = [wanted](const Value& power) {
        return errors * std::max(power.mcSe, shareOf(wanted, power.trials).mcSe);
    };
    return lowest.value - marginOf(lowest) >= wanted || highest.value + marginOf(highest) < wanted - aPoint;
}

GoalReach reachOf(double wanted, const Value& lowest, const Value& highest) {
    constexpr double halfAPoint = 0.005; // Such a power is quoted as the goal itself.
    if (lowest.value >= wanted - halfAPoint && lowest.interval().lower >= wanted - importantShare) {
        return GoalReach::Met;
    }
    if (highest.value < wanted - aPoint && highest.interval().upper < wanted) {
        return GoalReach::Missed;
    }
    return lowest.interval().lower >= wanted - 2 * importantShare ? GoalReach::Near : GoalReach::Unknown;
}

} // namespace

LevelVerdict levelVerdictOf(const Results& results, size_t scenario, const MeasureRef& test) {
    const std::optional<size_t> null = results.plan->nullScenarioOf(scenario, test);
    if (!null) {
        return {};
    }
    LevelVerdict verdict = levelVerdictOnOneError(results, *null, test);
    const bool lacksRule = test.measure->isOfAllArms() && !results.plan->analyses[test.index].adjustsForMultiplicity();
    if (verdict.fault != LevelFault::None && lacksRule) {
        return {LevelFault::Multiplicity, designsBlamedInAnyComparison(results, *null, test)};
    }
    return verdict;
}

bool levelIsSettled(const Results& results, size_t scenario, const MeasureRef& test) {
    const std::optional<size_t> null = results.plan->nullScenarioOf(scenario, test);
    if (!null || results.isFinal(*null, test)) {
        return true;
    }
    const double limit = importantInflation * results.plan->analyses[test.index].alpha;
    return std::ranges::all_of(firstIndices(results.plan->study.designs.size()), [&](size_t design) {
        const Value level = results.value({*null, design}, test);
        const double margin = errorsToSettle * shareOf(limit, level.trials).mcSe;
        return level.value < limit - margin ||
               (level.value > limit + margin && results.isInflated({*null, design}, test));
    });
}

GoalVerdict goalVerdictOf(const Results& results, size_t scenario, const MeasureRef& test, const Indices& designs) {
    const Plan& plan = *results.plan;
    std::vector<Value> powers;
    for (const std::uint32_t design : designs) {
        powers.push_back(results.value({scenario, design}, test));
    }
    const auto [lowest, highest] = std::ranges::minmax(powers, {}, &Value::value);
    const double wanted = wantedPower(plan.study);
    GoalVerdict verdict{reachOf(wanted, lowest, highest)};
    verdict.isSettled = results.isFinal(scenario, test) || isClearOf(wanted, lowest, highest) ||
                        std::ranges::all_of(powers, isKnownToAPoint);
    const bool isJustShort = verdict.reach == GoalReach::Near && lowest.interval().upper < wanted;
    if (verdict.reach != GoalReach::Missed && !isJustShort) {
        return verdict;
    }

    auto size = static_cast<double>(plan.scenarios[scenario].n);
    if (const std::optional<double> events = timingOf(plan.study.outcome).targetEvents; events >= 1.0) {
        verdict.unit = SizeUnit::Events;
        // The trials may end short of their target.
        size = results.value({scenario, designs.front()}, measureRef(measure_keys::events)).value;
    }
    if (const std::optional<double> factor = sizeFactorFor(wanted, lowest.value, plan.analyses[test.index])) {
        const double step = std::pow(10, std::max(0.0, std::floor(std::log10(size * *factor)) - 1));
        verdict.needed = step * std::ceil(size * *factor / step);
        if (plan.study.clusters) { // They are so few that the number must fit the ratio.
            const double round = ratioSum(plan.scenarios[scenario].ratio);
            verdict.needed = round * std::ceil(*verdict.needed / round);
        }
    }
    return verdict;
}

} // namespace evenhand
