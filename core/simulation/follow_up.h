#pragma once

#include "core/inference/analyses.h"
#include "core/simulation/plan.h"

#include <memory>

namespace evenhand {

/// What is known of one trial at one look: the patients who have entered, and their outcomes.
class TrialAtLook {
public:
    TrialAtLook(const Patients& all, Outcomes known, bool mayLackValues, const Cancellation& cancellation);

    const Outcomes& outcomes() const { return recorded_.outcomes(); }

    /// `allocation` is that of the whole trial.
    std::vector<AnalysisResult> analyze(const std::vector<AnalysisSetup>& analyses, const Allocation& allocation,
                                        const Reallocation& reallocation, bool decisionOnly) const;

private:
    std::vector<AnalysisResult> analyzeEntered(const std::vector<AnalysisSetup>& analyses, const Allocation& allocation,
                                               const Reallocation& reallocation, bool decisionOnly) const;

    std::unique_ptr<const Patients> entered_; ///< Null if all have entered.
    const Patients& patients_;
    TrialData recorded_;                  ///< With the levels that were recorded at randomization.
    std::optional<TrialData> trueLevels_; ///< Only if some recorded level is wrong.
};

/// One trial's outcomes at each look. If they do not depend on the arms, all designs share them and their sorting.
class FollowUp {
public:
    /// `complete` holds the outcomes after all follow-up.
    FollowUp(const Plan& plan, const Patients& patients, Outcomes complete, bool mayLackValues,
             const Cancellation& cancellation);

    const TrialAtLook& at(size_t look);

private:
    const Plan& plan_;
    const Patients& patients_;
    Outcomes complete_;
    bool mayLackValues_;
    const Cancellation& cancellation_;
    std::vector<std::optional<TrialAtLook>> looks_; ///< Each is made when first needed.
};

} // namespace evenhand
