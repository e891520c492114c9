#include "core/measures/hidden_covariates.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace evenhand {

std::vector<Numbers> drawHiddenCovariates(const std::vector<Stream>& streams, size_t n, RandomStream random) {
    if (streams.empty()) {
        return {};
    }
    std::vector<Numbers> values(streams.size(), Numbers(n));
    double previous = 0; // The series starts with the first patient.
    double walked = 0;
    for (size_t patient = 0; patient < n; ++patient) {
        const double y = random.normal();
        walked += y;
        const double drift = 4 * static_cast<double>(patient + 1) / static_cast<double>(n) - 2;
        const std::array byStream{y, y + drift, y + previous, walked};
        for (size_t i = 0; i < streams.size(); ++i) {
            values[i][patient] = byStream[static_cast<size_t>(streams[i])];
        }
        previous = y;
    }
    return values;
}

double gapBetweenArms(const Numbers& values, const Arms& arms, size_t armCount) {
    std::vector<std::pair<double, int>> sums(armCount);
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        sums[arms[patient]].first += values[patient];
        ++sums[arms[patient]].second;
    }
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (const auto& [sum, count] : sums) {
        if (count > 0) {
            lowest = std::min(lowest, sum / count);
            highest = std::max(highest, sum / count);
        }
    }
    return highest - lowest;
}

} // namespace evenhand
