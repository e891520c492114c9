#include "core/inference/diagnostics.h"

#include "core/regression/models.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// The 95% point of Kolmogorov's distribution.
constexpr double bridgeQuantile = 1.3581;
constexpr double mostDriftPieces = 30;

/// Adds a broken line in the order of entry, with equal pieces. Under a coin the guess stays the same for long runs, so
/// without this it would stand in for any drift. One straight line would still let a step or a curve through.
void addDriftTerms(ModelTerms& terms, const Indices& places, size_t patients, size_t information) {
    const double pieces = std::clamp(std::round(std::sqrt(static_cast<double>(information)) / 2), 1.0, mostDriftPieces);
    for (int knot = 1; knot <= static_cast<int>(pieces); ++knot) {
        Numbers nearness;
        for (const std::uint32_t place : places) {
            const double position = pieces * place / static_cast<double>(patients);
            nearness.push_back(std::max(1 - std::abs(position - knot), 0.0));
        }
        terms.addTerm(nearness);
    }
}

} // namespace

SelectionBiasTest testSelectionBias(const OutcomeKind& kind, const Outcomes& ofAll, const Allocation& wholeSequence,
                                    size_t armCount, const Cancellation& cancellation) {
    const Indices observed = ofAll.observed();
    const Outcomes outcomes = ofAll.subset(observed);
    const Allocation allocation = wholeSequence.subset(observed);
    const Strata all = singleStratum(allocation.arms.size());
    ModelTerms covariates(allocation.arms.size());
    covariates.addIndicators(allocation.arms, armCount);
    addDriftTerms(covariates, observed, ofAll.size(), kind.informationIn(outcomes));
    const ModelProblem problem{outcomes, all, covariates, Ties::Efron, cancellation};
    const double without = kind.fit(problem).logLikelihood;
    covariates.addTerm(allocation.guesses);
    const ModelFit with = kind.fit(problem);
    const Coefficient& guess = with.coefficients.back();
    double chiSquared = 2 * (with.logLikelihood - without);
    if (std::isfinite(with.residualDf)) {
        // Bartlett's correction. Without it, a linear model with so many terms rejects too often in a small trial.
        chiSquared *= (with.residualDf - 0.5) / static_cast<double>(observed.size());
    }
    if (guess.state == CoefficientState::Dropped || !std::isfinite(chiSquared) || with.residualDf < 1) {
        return {};
    }
    return {std::max(chiSquared, 0.0), chiSquaredTail(chiSquared, 1),
            guess.isFinite() ? kind.benefitSign * guess.estimate : notANumber};
}

CumulativeSum cumulativeSumOf(const OutcomeKind& kind, const Outcomes& outcomes, const Arms& arms, size_t armCount,
                              const Cancellation& cancellation) {
    const Indices observed = outcomes.observed();
    ModelTerms covariates(observed.size());
    covariates.addIndicators(valuesAt(arms, observed), armCount);
    const ModelFit fit =
        kind.fit({outcomes.subset(observed), singleStratum(observed.size()), covariates, Ties::Efron, cancellation});
    CumulativeSum result;
    double sum = 0;
    double squares = 0;
    auto next = fit.residuals.begin();
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const double residual = outcomes.isMissing(patient) ? 0 : *next++;
        result.sums.push_back(sum += kind.benefitSign * residual);
        squares += residual * residual;
    }
    result.band = bridgeQuantile * std::sqrt(squares);
    return result;
}

} // namespace evenhand
