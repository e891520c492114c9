#include "core/base/distributions.h"
#include "core/regression/newton.h"
#include "core/regression/sparse_terms.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The chance of category k is F(θₖ − η) − F(θₖ₋₁ − η), where F is the logistic distribution. That difference loses its
/// digits when both are near 1. So it is calculated as F(θₖ − η) · (1 − F(θₖ₋₁ − η)) · (1 − exp(θₖ₋₁ − θₖ)).
/// The first parameters are the cutpoints θ, less their values in the model with no terms.
class ProportionalOddsLikelihood final : public Likelihood {
public:
    explicit ProportionalOddsLikelihood(const ModelProblem& problem)
        : x_(problem.covariates, firstIndices(problem.outcomes.size()),
             problem.strata.count > 1 ? &problem.strata : nullptr) {
        const Numbers& responses = problem.outcomes.response;
        Indices counts(responses.empty() ? 1 : static_cast<size_t>(std::ranges::max(responses)) + 1, 0);
        for (const double response : responses) {
            ++counts[static_cast<size_t>(response)];
        }
        for (const std::uint32_t count : counts) {
            if (count > 0) {
                sizes_.push_back(count);
            }
            lastPresent_.push_back(std::ssize(sizes_) - 1);
        }
        for (const double response : responses) {
            categories_.push_back(lastPresent_[static_cast<size_t>(response)]);
        }
        startingCutpoints_.resize(std::max<Index>(std::ssize(sizes_) - 1, 0));
        double below = 0;
        for (Index cut = 0; cut < cuts(); ++cut) {
            below += sizes_[static_cast<size_t>(cut)];
            startingCutpoints_[cut] = logit(below / static_cast<double>(responses.size()));
        }
    }

    Index terms() const override { return cuts() + x_.terms(); }

    /// The cutpoints come first and never repeat each other, so all are kept.
    void keepTerms(const std::vector<Index>& kept) override {
        std::vector<Index> ofTerms;
        for (const Index term : kept) {
            if (term >= cuts()) {
                ofTerms.push_back(term - cuts());
            }
        }
        x_.keepTerms(ofTerms);
    }

    Derivatives at(const VectorXd& beta) override {
        cutpoints_ = startingCutpoints_ + beta.head(cuts());
        predictors_ = x_.times(beta.tail(x_.terms()));
        Derivatives result{0, VectorXd::Zero(terms()), MatrixXd::Zero(terms(), terms())};
        addPatients(result);
        addGaps(result);
        return result;
    }

    /// This and the two below are for the last point evaluated.
    void complete(ModelFit& fit) const {
        fit.residuals.assign(residuals_.begin(), residuals_.end());
        fit.predictors.assign(predictors_.begin(), predictors_.end());
        const ArrayXd weights = upperDensities_ + lowerDensities_;
        fit.weights.assign(weights.begin(), weights.end());
        for (size_t category = 0; category + 1 < lastPresent_.size(); ++category) {
            const Index cut = lastPresent_[category];
            fit.cutpoints.push_back(cut < 0 ? -HUGE_VAL : cutpoints_[cut]);
        }
    }

    /// For each patient, the information that their own predictor shares with a parameter.
    VectorXd informationSharedWith(Index parameter) const {
        if (parameter >= cuts()) {
            const VectorXd term = x_.times(VectorXd::Unit(x_.terms(), parameter - cuts()));
            return term.array() * (upperDensities_ + lowerDensities_);
        }
        VectorXd shared(x_.patients());
        for (Index patient = 0; patient < shared.size(); ++patient) {
            const Index above = categoryOf(patient) - parameter;
            shared[patient] = -upperDensities_[patient] * static_cast<int>(above == 0) -
                              lowerDensities_[patient] * static_cast<int>(above == 1);
        }
        return shared;
    }

private:
    Index cuts() const { return startingCutpoints_.size(); }
    Index categoryOf(Index patient) const { return categories_[static_cast<size_t>(patient)]; }

    void addPatients(Derivatives& result) {
        // Below this, odds are as good as 0. Much smaller numbers would slow the processor down.
        constexpr double lowestLogOdds = -200;
        VectorXd edges(cuts() + 2);
        edges << -HUGE_VAL, cutpoints_, HUGE_VAL;
        ArrayXd oddsAbove(x_.patients());
        ArrayXd oddsBelow(x_.patients());
        for (Index patient = 0; patient < x_.patients(); ++patient) {
            oddsAbove[patient] = predictors_[patient] - edges[categoryOf(patient) + 1];
            oddsBelow[patient] = edges[categoryOf(patient)] - predictors_[patient];
        }
        oddsAbove = oddsAbove.max(lowestLogOdds).exp();
        oddsBelow = oddsBelow.max(lowestLogOdds).exp();
        const ArrayXd notAbove = (1 + oddsAbove).inverse();
        const ArrayXd notBelow = (1 + oddsBelow).inverse();
        const ArrayXd above = oddsAbove * notAbove;
        const ArrayXd below = oddsBelow * notBelow;
        upperDensities_ = above * notAbove;
        lowerDensities_ = below * notBelow;
        residuals_ = below - above;

        SumOfLogs logLikelihood;
        logLikelihood.addAll(notAbove * notBelow);
        result.logLikelihood = logLikelihood.value();
        VectorXd scores = VectorXd::Zero(edges.size());
        VectorXd densities = VectorXd::Zero(edges.size());
        for (Index patient = 0; patient < x_.patients(); ++patient) {
            const Index lower = categoryOf(patient);
            scores[lower] -= below[patient];
            scores[lower + 1] += above[patient];
            densities[lower] += lowerDensities_[patient];
            densities[lower + 1] += upperDensities_[patient];
        }
        result.score << scores.segment(1, cuts()), x_.sumsOf(residuals_);
        result.information.diagonal().head(cuts()) = densities.segment(1, cuts());
        for (Index cut = 0; cut < cuts(); ++cut) {
            result.information.col(cut).tail(x_.terms()) = x_.sumsOf(informationSharedWith(cut));
        }
        result.information.bottomRightCorner(x_.terms(), x_.terms()) =
            x_.weightedProducts(upperDensities_ + lowerDensities_);
    }

    /// Cutpoints that are out of order give no log likelihood, so the iteration steps back.
    void addGaps(Derivatives& result) const {
        for (Index cut = 1; cut < cuts(); ++cut) {
            const double size = sizes_[static_cast<size_t>(cut)];
            const double gap = cutpoints_[cut] - cutpoints_[cut - 1];
            const double inverse = 1 / std::expm1(gap);
            const double curvature = size * inverse * (1 + inverse);
            result.logLikelihood += size * std::log(-std::expm1(-gap));
            result.score[cut] += size * inverse;
            result.score[cut - 1] -= size * inverse;
            result.information(cut, cut) += curvature;
            result.information(cut - 1, cut - 1) += curvature;
            result.information(cut, cut - 1) -= curvature;
        }
    }

    SparseTerms x_;
    Numbers sizes_;                  ///< Of the categories that somebody has. The model knows only these.
    std::vector<Index> lastPresent_; ///< For each value of the response, the last of those categories up to it.
    std::vector<Index> categories_;  ///< For each patient.
    VectorXd startingCutpoints_;
    VectorXd cutpoints_;
    VectorXd predictors_;
    VectorXd residuals_;
    ArrayXd upperDensities_; ///< At the cutpoint above each patient's category.
    ArrayXd lowerDensities_;
};

} // namespace

ModelFit fitProportionalOdds(const ModelProblem& problem) {
    ProportionalOddsLikelihood likelihood(problem);
    ModelFit fit = maximize(likelihood, static_cast<double>(problem.outcomes.size()), problem.cancellation);
    likelihood.complete(fit);
    keepLastTerms(fit, problem.covariates.terms());
    return fit;
}

std::vector<Numbers> proportionalOddsScoreColumns(const ModelProblem& problem) {
    // A parameter with less information is unbounded, and takes none from the arms.
    constexpr double negligibleInformation = 1e-7;
    const auto patients = static_cast<Index>(problem.outcomes.size());
    ProportionalOddsLikelihood likelihood(problem);
    const ModelFit fit = maximize(likelihood, static_cast<double>(patients), problem.cancellation);
    Numbers estimates;
    for (const Coefficient& coefficient : fit.coefficients) {
        if (coefficient.state != CoefficientState::Dropped) {
            estimates.push_back(coefficient.estimate);
        }
    }
    if (estimates.empty()) {
        return {};
    }
    const MatrixXd information = likelihood.at(VectorXd::Map(estimates.data(), std::ssize(estimates))).information;
    const std::vector<Index> kept = independentTerms(information, static_cast<double>(patients), negligibleInformation);
    MatrixXd shared(std::ssize(kept), patients);
    for (Index row = 0; row < shared.rows(); ++row) {
        shared.row(row) = likelihood.informationSharedWith(kept[static_cast<size_t>(row)]);
    }
    const Eigen::LLT<MatrixXd> factors(MatrixXd(information(kept, kept)));
    factors.matrixL().solveInPlace(shared);
    std::vector<Numbers> columns;
    for (const auto& row : shared.rowwise()) {
        columns.emplace_back(row.begin(), row.end());
    }
    return columns;
}

} // namespace evenhand
