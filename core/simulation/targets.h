#pragma once

#include "core/simulation/large_trial.h"

namespace evenhand {

/// Converts between a scenario's effect as the study states it, the effect that is simulated, and what an analysis
/// estimates.
class Targets {
public:
    /// With `mayBeRough`, a value that takes long to find is replaced by a quick estimate of it.
    Targets(const Study& study, const PatientSource& source, const Cancellation& cancellation, bool mayBeRough = false,
            size_t threads = 1)
        : study_(study), source_(source), cancellation_(cancellation), mayBeRough_(mayBeRough), threads_(threads) {}

    /// Whether any value so far rests on a quick estimate.
    bool wasRough() const { return wasRough_; }

    /// Each arm's effect between patients who are alike. It differs from the stated ratio if that is for all patients.
    /// Throws an InputError if no effect gives the stated one.
    Numbers conditionalEffectsOf(const Scenario& scenario) const;

    /// What the estimate tends to in a very large trial, with simple randomization and no selection bias.
    Value targetOf(const Scenario& scenario, const AnalysisSetup& analysis) const;

    /// The effect to state in this scenario so that the target is the analysis's margin. Throws an InputError if there
    /// is none.
    double effectAtMargin(Scenario scenario, const AnalysisSetup& analysis) const;

private:
    Numbers ratiosWithinStrata(const Scenario& scenario) const;
    Value estimateIn(const LargeTrial& trial, const AnalysisSetup& analysis) const;

    const Study& study_;
    const PatientSource& source_;
    const Cancellation& cancellation_;
    bool mayBeRough_;
    size_t threads_;
    mutable bool wasRough_ = false;
};

/// Whether the target is the analysis's margin, apart from its error and the rounding of a typed effect.
bool isAtMargin(const Value& target, const AnalysisSetup& analysis);

} // namespace evenhand
