#pragma once

#include "core/outcome/outcome_kind.h"
#include "core/regression/models.h"

namespace evenhand {

/// What a fitted model predicts for each patient, had they been in a given arm. The arguments must outlive this.
class ArmPredictions {
public:
    /// The model has one intercept, and its last terms are the indicators of the experimental arms.
    ArmPredictions(const OutcomeKind& kind, const Numbers& responses, const Arms& arms, size_t armCount,
                   const ModelTerms& terms, const ModelFit& fit);

    const Indices& membersOf(size_t arm) const { return members_[arm]; }

    /// Every patient's mean response under an arm that has patients. Empty if the data do not determine them all.
    /// An arm in which nobody or everybody responds predicts that for everyone, which is the limit of the fit.
    std::optional<Numbers> under(size_t arm) const;

private:
    double effectOf(size_t arm) const;
    bool separatesArms() const;
    bool isDetermined(size_t patient, size_t arm) const;

    const OutcomeKind& kind_;
    const Numbers& responses_;
    const Arms& arms_;
    const ModelTerms& terms_;
    const ModelFit& fit_;
    std::span<const Coefficient> armTerms_;
    std::vector<Indices> members_;
};

} // namespace evenhand
