#include "core/inference/arm_predictions.h"

#include <algorithm>

namespace evenhand {

ArmPredictions::ArmPredictions(const OutcomeKind& kind, const Numbers& responses, const Arms& arms, size_t armCount,
                               const ModelTerms& terms, const ModelFit& fit)
    : kind_(kind), responses_(responses), arms_(arms), terms_(terms), fit_(fit),
      armTerms_(std::span(fit.coefficients).last(armCount - 1)), members_(armCount) {
    for (std::uint32_t patient = 0; patient < arms.size(); ++patient) {
        members_[arms[patient]].push_back(patient);
    }
}

std::optional<Numbers> ArmPredictions::under(size_t arm) const {
    const bool hasUnboundedArm = std::ranges::count(armTerms_, CoefficientState::Unbounded, &Coefficient::state) > 0;
    // A linear model is unbounded only if it has no residual variance.
    if (!fit_.converged || !separatesArms() || (hasUnboundedArm && kind_.hasLinearModel)) {
        return std::nullopt;
    }
    const auto [lowest, highest] = std::ranges::minmax(valuesAt(responses_, members_[arm]));
    if (kind_.mean.isShare && lowest == highest) {
        return Numbers(arms_.size(), lowest);
    }
    Numbers predictions(arms_.size());
    for (size_t patient = 0; patient < arms_.size(); ++patient) {
        if (hasUnboundedArm && arms_[patient] != arm && !isDetermined(patient, arm)) {
            return std::nullopt;
        }
        predictions[patient] =
            kind_.meanResponseAt(fit_.predictors[patient] - effectOf(arms_[patient]) + effectOf(arm));
    }
    return predictions;
}

double ArmPredictions::effectOf(size_t arm) const {
    return arm == 0 ? 0 : armTerms_[arm - 1].estimate;
}

/// Whether no covariate stands for an arm. An arm with no patients costs one term, and no other may be dropped.
bool ArmPredictions::separatesArms() const {
    return std::ranges::count(armTerms_, CoefficientState::Dropped, &Coefficient::state) ==
           std::ranges::count_if(members_, &Indices::empty);
}

/// Unbounded terms can pull a prediction in opposite directions, and its value then depends on where the fit stopped.
/// It does not if its log odds differ by a finite amount from those of a patient who was observed.
bool ArmPredictions::isDetermined(size_t patient, size_t arm) const {
    const size_t count = terms_.terms();
    const size_t firstArmTerm = count - armTerms_.size();
    Numbers point(count, 0);
    for (size_t term = 0; term < firstArmTerm; ++term) {
        point[term] = terms_.valueAt(term, patient);
    }
    if (arm > 0) {
        point[firstArmTerm + arm - 1] = 1;
    }
    Numbers gap(count);
    return std::ranges::any_of(firstIndices(arms_.size()), [&](size_t observed) {
        for (size_t term = 0; term < count; ++term) {
            gap[term] = point[term] - terms_.valueAt(term, observed);
        }
        double variance = 0;
        for (size_t row = 0; row < count; ++row) {
            for (size_t column = 0; column < count; ++column) {
                variance += gap[row] * fit_.covariance[row * count + column] * gap[column];
            }
        }
        return variance < flatStandardError * flatStandardError;
    });
}

} // namespace evenhand
