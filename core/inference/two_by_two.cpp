#include "core/inference/two_by_two.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace evenhand {

double TwoByTwo::likeliestControlRate(double difference) const {
    const double pooled = (responses[0] + responses[1]) / size();
    if (difference == 0) {
        return pooled;
    }
    const double controlShare = patients[0] / size();
    const double controlResponses = responses[0] / size();
    const double square = (1 + controlShare) * difference - 1 - pooled;
    const double linear = (controlShare * difference - 1 - 2 * controlResponses) * difference + pooled;
    const double constant = controlResponses * difference * (1 - difference);
    const double q = std::pow(square / 3, 3) - square * linear / 6 + constant / 2;
    const double p = std::sqrt(std::max(square * square / 9 - linear / 3, 0.0));
    const double cosine = p > 0 ? std::clamp(q / (p * p * p), -1.0, 1.0) : 0;
    const double root = 2 * p * std::cos((std::numbers::pi + std::acos(cosine)) / 3) - square / 3;
    return std::clamp(root, std::max(0.0, -difference), std::min(1.0, 1 - difference));
}

std::vector<TwoByTwo> tablesOf(const Strata& strata, const Arms& arms, const Numbers& responses) {
    std::vector<TwoByTwo> tables(strata.count);
    for (size_t patient = 0; patient < responses.size(); ++patient) {
        TwoByTwo& table = tables[strata.ofPatient[patient]];
        ++table.patients[arms[patient]];
        table.responses[arms[patient]] += responses[patient];
    }
    std::erase_if(tables, [](const TwoByTwo& table) { return table.patients[0] == 0 || table.patients[1] == 0; });
    return tables;
}

} // namespace evenhand
