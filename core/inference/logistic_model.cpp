#include "core/inference/newton.h"
#include "core/study/limits.h"

#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The strata's intercepts come before the covariates.
class LogisticLikelihood final : public Likelihood {
public:
    explicit LogisticLikelihood(const ModelProblem& problem)
        : y_(problem.outcomes.response.data(), std::ssize(problem.outcomes.response)),
          x_(MatrixXd::Zero(y_.size(), static_cast<Index>(problem.strata.count + problem.covariates.terms()))) {
        for (Index patient = 0; patient < y_.size(); ++patient) {
            x_(patient, problem.strata.ofPatient[static_cast<size_t>(patient)]) = 1;
        }
        for (size_t term = 0; term < problem.covariates.terms(); ++term) {
            x_.col(static_cast<Index>(problem.strata.count + term)) =
                Eigen::Map<const VectorXd>(problem.covariates.term(term).data(), y_.size());
        }
    }

    Index terms() const override { return x_.cols(); }
    void keepTerms(const std::vector<Index>& kept) override { x_ = x_(Eigen::all, kept).eval(); }

    Derivatives at(const VectorXd& beta) override {
        predictors = x_ * beta;
        residuals.resize(y_.size());
        VectorXd weights(y_.size());
        Derivatives result;
        for (Index i = 0; i < y_.size(); ++i) {
            // In terms of the odds against what happened, so that a near-certain outcome loses no digits.
            const double side = y_[i] > 0 ? 1 : -1;
            const double against = std::exp(-side * predictors[i]);
            result.logLikelihood -= std::log1p(against);
            residuals[i] = side * against / (1 + against);
            weights[i] = std::abs(residuals[i]) / (1 + against);
        }
        result.score = x_.transpose() * residuals;
        result.information = x_.transpose() * weights.asDiagonal() * x_;
        return result;
    }

    VectorXd predictors; ///< At the last point evaluated.
    VectorXd residuals;

private:
    Eigen::Map<const VectorXd> y_;
    MatrixXd x_;
};

} // namespace

ModelFit fitLogistic(const ModelProblem& problem) {
    const size_t terms = problem.covariates.terms();
    const size_t n = problem.outcomes.response.size();
    if (problem.strata.count > limits::modelTerms) {
        return {std::vector<Coefficient>(terms, {CoefficientState::Unbounded}), Numbers(terms * terms), 0, Numbers(n),
                Numbers(n)};
    }
    LogisticLikelihood likelihood(problem);
    ModelFit fit = maximize(likelihood, static_cast<double>(n), problem.cancellation);
    const Index all = std::ssize(fit.coefficients);
    const auto own = static_cast<Index>(terms);
    const MatrixXd covariance = Eigen::Map<const MatrixXd>(fit.covariance.data(), all, all).bottomRightCorner(own, own);
    fit.covariance.assign(covariance.data(), covariance.data() + covariance.size());
    fit.coefficients.erase(fit.coefficients.begin(), fit.coefficients.end() - own);
    fit.residuals.assign(likelihood.residuals.begin(), likelihood.residuals.end());
    fit.predictors.assign(likelihood.predictors.begin(), likelihood.predictors.end());
    return fit;
}

} // namespace evenhand
