#include "core/outcome/biases.h"

#include <cmath>

namespace evenhand {

Numbers unitTrend(const Biases& biases, size_t n) {
    const size_t stepFrom = biases.stepFrom ? static_cast<size_t>(*biases.stepFrom) : n / 2 + 1;
    Numbers trend(n);
    for (size_t patient = 1; patient <= n; ++patient) {
        const double share = static_cast<double>(patient) / static_cast<double>(n);
        switch (biases.trendShape) {
        case TrendShape::Linear:
            trend[patient - 1] = share;
            break;
        case TrendShape::Log:
            trend[patient - 1] = std::log(share);
            break;
        case TrendShape::Step:
            trend[patient - 1] = patient >= stepFrom ? 1 : 0;
            break;
        }
    }
    return trend;
}

Numbers selectionsOf(const std::vector<std::int8_t>& guesses, double error, RandomStream random) {
    Numbers selections(guesses.begin(), guesses.end());
    for (double& selection : selections) {
        selection = error > 0 && random.coarseUniform() < error ? -selection : selection;
    }
    return selections;
}

Numbers shiftsOf(const Numbers& selections, double selection, const Numbers& unitTrend, double trend) {
    Numbers shifts(unitTrend.size());
    for (size_t patient = 0; patient < shifts.size(); ++patient) {
        shifts[patient] = trend * unitTrend[patient] + (selection != 0 ? selection * selections[patient] : 0);
    }
    return shifts;
}

} // namespace evenhand
