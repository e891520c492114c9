#pragma once

#include "core/inference/catalogue.h"
#include <map>
#include <memory>

namespace evenhand {

class RejectionSeries;

/// Exact type I errors of the t-test. It keeps the terms that later calls can use again, so give each thread its own.
/// The values do not depend on what it has kept.
class LevelCalculator {
public:
    /// The chance that the pooled t-test of n patients rejects when its statistic is doubly non-central t, with n − 2
    /// degrees of freedom and non-centralities δ and λ. A one-sided test rejects upwards.
    double doublyNoncentralRejection(size_t n, double delta, double lambda, double alpha, int sides);

    /// The t-test's exact type I error for one sequence of two arms, when each patient's mean is shifted by so much.
    /// It is 0 for a sequence with an empty arm, which never rejects.
    double sequenceLevel(const Arms& arms, const Numbers& shifts, double sd, const AnalysisSetup& test);

private:
    std::map<std::pair<size_t, double>, std::shared_ptr<RejectionSeries>> kept_; ///< By n and the tail's area.
};

bool keepsLevel(double level, const AnalysisSetup& test);

/// Whether exact type I errors are fast enough to calculate for each trial.
/// Their series gets longer with the sample size and the biases.
bool isAffordable(const Biases& biases, const Numbers& unitTrend, double sd);

} // namespace evenhand
