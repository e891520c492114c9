#pragma once

#include "core/measures/trial_record.h"
#include "core/simulation/plan.h"

namespace evenhand {

/// One simulated trial of one scenario. It follows the timeline of a real one: recruit, allocate, and at each look
/// observe and analyze the patients who have entered. All designs share the patients and their latent outcomes.
class Trial {
public:
    /// Recruits the patients, and draws what each would show in any arm.
    Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation);

    /// Runs the trial under one design. It fills `values` by the plan's layout, and `course` by the scenario's layout
    /// unless that is empty. A re-randomization p-value costs more than the decision alone, so it is given only on
    /// request.
    void run(const CellPlan& cell, bool withPValues, std::span<double> values, std::span<double> course) const;

    /// The allocation that `run` uses.
    Allocation allocationOf(const CellPlan& cell) const;
    /// For each patient, the kind of patient that the recruiter enrolled because of their guess.
    Numbers selectionsIn(const Allocation& allocation) const;

    const Patients& patients() const { return patients_; }
    /// What is known at the last look of the patients who have entered. Empty if the study has no outcome.
    Outcomes finalOutcomesOf(const Allocation& allocation) const;

private:
    const Recording& recordingFor(const CellPlan& cell) const {
        return recordings_[recordings_.size() == 1 ? 0 : cell.address.design];
    }

    Numbers shiftsIn(const Allocation& allocation) const;
    Allocation allocate(const CellPlan& cell, std::span<double> values, std::span<double> course) const;
    Allocation allocateWithoutMeasures(const CellPlan& cell, std::span<double> values) const;
    void followUp(const CellPlan& cell, const Allocation& allocation, bool withPValues, TrialRecord& record) const;
    /// The outcomes after all follow-up, without those that are missing.
    Outcomes completeOutcomes(const LatentOutcomes& latent, const Arms& arms, const Numbers& shifts) const;
    /// `outcomes` are those of the first patients: all who have entered by the look.
    std::vector<AnalysisResult> analyze(const std::vector<AnalysisSetup>& analyses, const Outcomes& outcomes,
                                        const CellPlan& cell, const Allocation& allocation, bool withPValues) const;
    bool isFutile(const TestResult& test, size_t look) const;
    Numbers sequenceLevelsOf(const Arms& arms, const Numbers& shifts) const;
    const AtkinsonLoss& loss() const;

    const Plan& plan_;
    const ScenarioPlan& scenario_;
    std::vector<Recording> recordings_; ///< One for all designs, or else one for each.
    std::uint64_t number_;
    const Cancellation& cancellation_;
    Patients patients_;
    std::vector<Numbers> hiddenCovariates_;
    LatentOutcomes latent_;
    Indices missing_;                          ///< The patients whose outcome is missing.
    mutable std::optional<AtkinsonLoss> loss_; ///< Made when first needed.
};

} // namespace evenhand
