#pragma once

#include "core/engine/cancellation.h"
#include "core/inference/distributions.h"
#include "core/inference/risk_sets.h"

#include <array>

namespace evenhand {

/// Re-allocations are made and tested this many at a time, one per lane.
inline constexpr size_t laneCount = 64;

/// For each patient, the arm in every lane.
using LaneArms = std::vector<std::array<Arm, laneCount>>;
using LaneStatistics = std::array<double, laneCount>;

/// A trial's patients and outcomes, with the sorting that its tests share. Not for use by two threads at once.
class TrialData {
public:
    TrialData(const Patients& patients, Outcomes outcomes, const Cancellation& cancellation)
        : patients_(patients), outcomes_(std::move(outcomes)), cancellation_(cancellation),
          byTime_(byDescendingTime(outcomes_)) {}

    const Patients& patients() const { return patients_; }
    const Outcomes& outcomes() const { return outcomes_; }
    const Cancellation& cancellation() const { return cancellation_; }

    const RiskSets& riskSets(const FactorSet& strata) const;

private:
    const Patients& patients_;
    Outcomes outcomes_;
    const Cancellation& cancellation_;
    Indices byTime_;
    mutable std::map<FactorSet, RiskSets> riskSets_;
};

struct TestResult {
    bool informative = false;     ///< If not, the statistic is 0 and the p-value 1.
    double statistic = 0;         ///< A z. Negative when the experimental arm does better.
    double estimate = notANumber; ///< A log hazard ratio, if the test has one and it is finite.
    double standardError = notANumber;
    FactorSet droppedCovariates;
};

/// A test bound to one trial's data, which must outlive it. Only the allocation is left to vary.
class Test {
public:
    virtual ~Test() = default;

    virtual TestResult apply(const Arms& arms) const = 0;

    /// The statistics of the first `lanes` allocations, each exactly as `apply` would give it.
    virtual LaneStatistics applyToLanes(const LaneArms& arms, size_t lanes) const;
};

/// A one-sided test rejects for benefit.
double asymptoticPValue(const TestResult& result, int sides);

} // namespace evenhand
