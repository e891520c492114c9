#pragma once

#include "core/base/cancellation.h"
#include "core/regression/model_terms.h"
#include "core/regression/risk_sets.h"
#include "core/study/analysis.h"

#include <limits>

namespace evenhand {

enum class CoefficientState {
    Finite,
    Dropped,   ///< The strata and the earlier terms already determine this one. Its estimate is 0.
    Unbounded, ///< The likelihood has no maximum in this direction, or the fit did not converge.
};

/// On the scale of log odds or log hazards, a standard error above this means that the likelihood is flat.
inline constexpr double flatStandardError = 1000;

struct Coefficient {
    CoefficientState state = CoefficientState::Dropped;
    double estimate = 0;
    double standardError = 0;

    bool isFinite() const { return state == CoefficientState::Finite; }
};

/// Each stratum has a baseline hazard or an intercept of its own.
struct ModelProblem {
    const Outcomes& outcomes;
    const Strata& strata;
    const ModelTerms& covariates;
    Ties ties;
    const Cancellation& cancellation;
    const RiskSets* riskSets = nullptr; ///< Of these outcomes and strata, if already sorted.
};

struct ModelFit {
    /// One per term. A term may be unbounded while the others are finite and valid.
    std::vector<Coefficient> coefficients;
    Numbers covariance;       ///< Terms by terms.
    double logLikelihood = 0; ///< Up to a constant.
    /// Each patient's score for their own predictor. That is observed minus fitted in a linear or logistic model, and
    /// the martingale residual in a Cox model.
    Numbers residuals;
    Numbers predictors; ///< Fitted means, log odds or log rates. Empty for survival.
    Numbers weights;    ///< Each patient's information on their own predictor. Only for categories and counts.
    Numbers cutpoints;  ///< Above each category, up to the best one that somebody has.
    double dispersion = 0;
    double residualSd = 0;
    double residualDf = std::numeric_limits<double>::infinity();
    bool converged = true; ///< Whether the log likelihood has reached its upper limit, finite terms or not.
};

/// Cox's proportional hazards model (1972), by its partial likelihood.
ModelFit fitCox(const ModelProblem& problem);
/// The linear model, by least squares.
ModelFit fitLinear(const ModelProblem& problem);
ModelFit fitLogistic(const ModelProblem& problem);
/// The cumulative logistic model, for responses that number the categories from 0. Its coefficients are
/// log odds ratios of a higher one. The strata share the cutpoints, and each has a shift.
ModelFit fitProportionalOdds(const ModelProblem& problem);
/// The `ArmScores::columns` that allow for all the parameters of that model.
std::vector<Numbers> proportionalOddsScoreColumns(const ModelProblem& problem);
/// The negative binomial model, with the log of the exposure as its offset and the dispersion by maximum likelihood.
/// The standard errors are from the expected information at that dispersion.
ModelFit fitNegativeBinomial(const ModelProblem& problem);
/// The linear model with a random intercept for each of the problem's strata, by REML. The degrees of freedom are those
/// that R's nlme gives the last term. There are no residuals, predictors or log likelihood.
/// If the outcomes have sizes, each entry is a whole cluster.
ModelFit fitRandomIntercepts(const ModelProblem& problem);
/// The same for the logistic model, by maximum likelihood with adaptive quadrature. The degrees of freedom are the
/// clusters less the terms that are constant within them.
ModelFit fitLogisticRandomIntercepts(const ModelProblem& problem);

/// Solves the normal equations X'X·β = X'y of `size` patients. A term that the earlier ones determine gets 0.
Numbers leastSquaresSlopes(const Numbers& products, const Numbers& withResponse, double size);

/// u'V⁻u for a covariance matrix V, and V's rank. A variance of at most `negligible` counts as 0.
std::pair<double, size_t> quadraticForm(const Numbers& u, const Numbers& covariance, double negligible = 0);

} // namespace evenhand
