#pragma once

#include "core/inference/sequence_level.h"
#include "core/measures/trial_record.h"
#include "core/simulation/follow_up.h"

namespace evenhand {

/// One simulated trial. It follows the timeline of a real one: recruit, allocate, and at each look
/// observe and analyze the patients who have entered. All designs share the patients and their latent outcomes.
class Trial {
public:
    /// Recruits the patients, and draws what each would show in any arm. It serves every scenario of the same size.
    Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation);

    Allocation allocationOf(const CellPlan& cell) const;

    /// Returns the same allocation, and writes its measures into `values`, by the plan's layout. It fills `course` by
    /// the scenario's layout unless that is empty. Without `withEveryValue` it may skip those whose mean is exact.
    Allocation measure(const CellPlan& cell, bool withEveryValue, std::span<double> values,
                       std::span<double> course) const;

    /// Writes the measures of the outcomes into `values`. A re-randomization p-value costs more than the decision
    /// alone, so it is given only on request. `followUp` is empty at first, and is kept for the scenario's next design.
    void analyze(const CellPlan& cell, const Allocation& allocation, bool withPValues,
                 std::optional<FollowUp>& followUp, LevelCalculator& calculator, std::span<double> values) const;

    /// For each patient, the kind of patient that the recruiter enrolled because of their guess.
    Numbers selectionsIn(const CellPlan& cell, const Allocation& allocation) const;

    const Patients& patients() const { return patients_; }

    /// What is known at the last look of the patients who have entered. Empty if the study has no outcome.
    Outcomes finalOutcomesOf(const CellPlan& cell, const Allocation& allocation) const;
    /// The same at the look where this analysis ends the trial.
    Outcomes outcomesAtStopOf(const CellPlan& cell, const Allocation& allocation, size_t analysis) const;

private:
    const ScenarioPlan& scenarioOf(const CellPlan& cell) const { return plan_.scenarios[cell.address.scenario]; }
    TrialRecord recordOf(const CellPlan& cell, const Arms& arms) const;
    Numbers shiftsIn(const CellPlan& cell, const Allocation& allocation) const;
    /// The outcomes after all follow-up, without those that are missing.
    Outcomes completeOutcomes(const CellPlan& cell, const Arms& arms, const Numbers& shifts) const;
    void analyzeEachLook(const CellPlan& cell, const Allocation& allocation, bool withPValues, FollowUp& followUp,
                         TrialRecord& record) const;
    bool isFutile(const TestResult& test, size_t look) const;
    Numbers sequenceLevelsOf(const Arms& arms, const Numbers& shifts, LevelCalculator& calculator) const;
    const AtkinsonLoss& loss() const;

    const Plan& plan_;
    std::uint64_t number_;
    const Cancellation& cancellation_;
    Patients patients_;
    Indices missing_; ///< The patients whose outcome is missing.
    // These are made when first needed.
    mutable std::vector<Numbers> hiddenCovariates_;
    mutable LatentOutcomes latent_;
    mutable std::optional<AtkinsonLoss> loss_;
};

} // namespace evenhand
