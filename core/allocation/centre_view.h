#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

/// The simple ways in which a recruiter can guess from the patients of their own centre.
enum class GuessingRule { LargestArm, CountInCentre, CountInStratum, RunTheDesign };

/// What a recruiter knows before the trial starts.
struct RecruitersKnowledge {
    Ratio ratio;
    FactorSet centre;  ///< Empty if the trial has no centres.
    FactorSet stratum; ///< The centre, if there is one, and the design's factors.
    /// The design as it would run on each centre's patients alone. Absent if counting in the stratum tells as much.
    std::optional<Allocator> designInCentre;
};

/// Returns a design that balances margins, changed to use only the patients of the newcomer's centre.
Allocator runInEachCentre(const Allocator& design, const FactorSet& centre);

/// What each centre's recruiter has seen of one trial. For each patient in order, call `meet`, and later `record`.
/// The knowledge and the patients must outlive it.
class CentreView {
public:
    CentreView(const RecruitersKnowledge& knowledge, const Patients& patients);

    void meet(size_t patient);
    void record(Arm arm);

    /// Gives the arms that the rule names an equal share of 1, and the other arms 0.
    void guessBy(GuessingRule rule, std::span<double> guess) const;

    /// A code for the signed imbalances in the centre and the stratum, and the arms that the design would favour.
    std::uint64_t situation() const;

private:
    /// The patients of each group, by arm.
    struct Counts {
        const Strata& groups;
        std::vector<int> patients;
    };

    size_t firstCell(const Counts& counts) const { return counts.groups.ofPatient[patient_] * ratio_.size(); }

    const Ratio& ratio_;
    Counts inCentre_;
    Counts inStratum_;
    std::unique_ptr<Procedure> design_; ///< May be null.
    size_t patient_ = 0;
    std::span<const Option> options_;
    Numbers designsGuess_;
};

/// Gives the arms with the highest preference an equal share of 1, and the other arms 0.
void turnIntoGuess(std::span<double> preferences);

} // namespace evenhand
