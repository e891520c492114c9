#include "core/inference/test.h"

#include "core/regression/models.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {

Visits Visits::ofPatients(const Indices& chosen) const {
    Indices kept;
    Indices places;
    for (std::uint32_t row = 0; row < patientOfRow.size(); ++row) {
        if (const auto place = std::ranges::lower_bound(chosen, patientOfRow[row]);
            place != chosen.end() && *place == patientOfRow[row]) {
            kept.push_back(row);
            places.push_back(static_cast<std::uint32_t>(place - chosen.begin()));
        }
    }
    return {rows.subset(kept), outcomes.subset(kept), places};
}

TrialData TrialData::withOutcomes(Outcomes outcomes) const {
    TrialData data = *this;
    data.outcomes_ = std::move(outcomes);
    data.byTime_.clear();
    data.riskSets_.clear();
    data.whole = nullptr;
    data.latestFit_.reset();
    return data;
}

const RiskSets& TrialData::riskSets(const FactorSet& strata) const {
    if (byTime_.empty()) {
        byTime_ = byDescendingTime(outcomes_);
    }
    auto known = riskSets_.find(strata);
    if (known == riskSets_.end()) {
        known = riskSets_.emplace(strata, riskSetsOf(byTime_, outcomes_, patients_.strata(strata))).first;
    }
    return known->second;
}

void addHypergeometricCovariance(Numbers& covariance, std::span<const double> sizes, double weight) {
    const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    for (size_t row = 0; row < sizes.size() && weight > 0; ++row) {
        for (size_t column = 0; column < sizes.size(); ++column) {
            covariance[row * sizes.size() + column] +=
                weight * (sizes[row] * ((row == column ? total : 0) - sizes[column]));
        }
    }
}

TestResult resultOfScores(const Numbers& scores, const Numbers& covariance, double negligible) {
    if (scores.size() == 1) {
        return covariance[0] > negligible ? TestResult{true, scores[0] / std::sqrt(covariance[0])} : TestResult();
    }
    const auto [chiSquared, rank] = quadraticForm(scores, covariance, negligible);
    return {.informative = rank > 0, .statistic = chiSquared, .contrasts = rank};
}

double controlShareOf(const Arms& arms, size_t arm) {
    const auto treated = static_cast<double>(std::ranges::count(arms, arm));
    return treated / std::max(treated + static_cast<double>(std::ranges::count(arms, 0)), 1.0);
}

} // namespace evenhand
