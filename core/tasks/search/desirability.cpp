#include "core/tasks/search/desirability.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Exact values of equivalent designs differ by rounding.
constexpr double negligible = 1e-9;

} // namespace

double ScaledCriterion::costOf(const Value& value, double slack) const {
    const double size = measure.measure->better == Better::NearerZero ? std::abs(value.value) : value.value;
    const double cost = (higherIsBetter ? -size : size) - slack * (std::isnan(value.mcSe) ? 0 : value.mcSe);
    return std::isnan(cost) ? HUGE_VAL : cost;
}

double ScaledCriterion::excessOf(const Value& value, double slack) const {
    const double beyond =
        criterion.limit ? costOf(value, slack) - (higherIsBetter ? -*criterion.limit : *criterion.limit) : 0;
    return beyond > negligible ? beyond / scale : 0;
}

void ScaledCriterion::calibrate(const std::vector<Value>& candidates, const Ratio& ratio) {
    Numbers costs;
    std::ranges::transform(candidates, std::back_inserter(costs), [this](const Value& value) { return costOf(value); });
    std::ranges::sort(costs);
    const bool isGuess = measure.measure->isShareOfGuesses();
    const double chance = std::ranges::max(ratio) / static_cast<double>(ratioSum(ratio));
    const double perfect = higherIsBetter ? (measure.measure->percent ? -1 : costs.front()) : (isGuess ? chance : 0);
    // A simulated share of right guesses can fall below the chance level.
    // With equal arms, that must not lower the ideal.
    ideal = isGuess && ratioSum(ratio) == std::ssize(ratio) ? perfect : std::min(perfect, costs.front());
    const double limit = criterion.limit ? (higherIsBetter ? -*criterion.limit : *criterion.limit) : ideal;
    for (const double mark : {ideal + 1, costs.back(), costs[costs.size() / 2], limit}) {
        scale = std::isfinite(mark) && mark > ideal + negligible ? mark - ideal : scale;
    }
}

double desirabilityOf(const std::vector<Value>& values, const ScaledCriteria& criteria, double slack) {
    double halvings = 0;
    double weights = 0;
    for (size_t i = 0; i < values.size(); ++i) {
        if (const ScaledCriterion& scaled = criteria[i]; scaled.criterion.weight > 0) {
            halvings +=
                scaled.criterion.weight * std::max(scaled.costOf(values[i], slack) - scaled.ideal, 0.0) / scaled.scale;
            weights += scaled.criterion.weight;
        }
    }
    return std::exp2(-halvings / weights);
}

double excessOf(const std::vector<Value>& values, const ScaledCriteria& criteria, double slack) {
    double excess = 0;
    for (size_t i = 0; i < values.size(); ++i) {
        excess += criteria[i].excessOf(values[i], slack);
    }
    return excess;
}

bool dominates(const std::vector<Value>& first, const std::vector<Value>& second, const ScaledCriteria& criteria) {
    bool better = false;
    for (size_t i = 0; i < first.size(); ++i) {
        const double lead = criteria[i].costOf(second[i]) - criteria[i].costOf(first[i]);
        if (lead < -negligible) {
            return false;
        }
        better = better || lead > negligible;
    }
    return better;
}

LimitsVerdict verdictOnLimits(const std::vector<Value>& values, const ScaledCriteria& criteria) {
    constexpr double errorsInInterval = 1.96;
    if (excessOf(values, criteria) == 0) {
        return excessOf(values, criteria, -errorsInInterval) == 0 ? LimitsVerdict::Met : LimitsVerdict::ProbablyMet;
    }
    return excessOf(values, criteria, errorsInInterval) > 0 ? LimitsVerdict::Missed : LimitsVerdict::ProbablyMissed;
}

} // namespace evenhand
