#include "core/regression/dispersion.h"
#include "core/regression/newton.h"
#include "core/regression/sparse_terms.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

enum class Dispersion { None, Estimated };

/// At each point, an estimated dispersion takes the value that is best there. The strata's intercepts come first, less
/// the log of the rate of all patients.
class NegativeBinomialLikelihood final : public Likelihood {
public:
    NegativeBinomialLikelihood(const ModelProblem& problem, Dispersion dispersion)
        : isPoisson_(dispersion == Dispersion::None),
          x_(problem.covariates, firstIndices(problem.outcomes.size()), &problem.strata),
          counts_(problem.outcomes.response.data(), x_.patients()),
          exposures_(problem.outcomes.exposure.data(), x_.patients()), ofDispersion_(problem.outcomes.response),
          countSums_(x_.sumsOf(counts_)), overallRate_(std::max(counts_.sum(), 1.0) / exposures_.sum()) {}

    Index terms() const override { return x_.terms(); }

    void keepTerms(const std::vector<Index>& kept) override {
        x_.keepTerms(kept);
        countSums_ = x_.sumsOf(counts_);
    }

    Derivatives at(const VectorXd& beta) override {
        beta_ = beta;
        const std::optional<VectorXd> moderate = x_.moderateExponentials(beta);
        const VectorXd ratios = moderate ? *moderate : VectorXd(x_.times(beta).array().exp());
        const ArrayXd means = overallRate_ * exposures_ * ratios.array();
        const DispersionLikelihood::Maximum best =
            isPoisson_ ? DispersionLikelihood::poissonFor(means) : ofDispersion_.maximumFor(means, dispersion_);
        dispersion_ = best.dispersion;
        const ArrayXd shrinkage = (1 + dispersion_ * means).inverse();
        residuals_ = (counts_ - means) * shrinkage;
        weights_ = means * shrinkage;
        // The observed information makes the iteration quicker than the expected one would.
        return {best.logLikelihood + countSums_.dot(beta), x_.sumsOf(residuals_),
                x_.weightedProducts(weights_.array() * (1 + dispersion_ * counts_) * shrinkage)};
    }

    std::optional<MatrixXd> expectedInformation() const override { return x_.weightedProducts(weights_); }

    /// For the last point evaluated.
    void complete(ModelFit& fit) const {
        fit.residuals.assign(residuals_.begin(), residuals_.end());
        fit.weights.assign(weights_.begin(), weights_.end());
        const ArrayXd logRates = std::log(overallRate_) + x_.times(beta_).array();
        fit.predictors.assign(logRates.begin(), logRates.end());
        fit.dispersion = dispersion_;
    }

private:
    bool isPoisson_;
    SparseTerms x_;
    Eigen::Map<const ArrayXd> counts_;
    Eigen::Map<const ArrayXd> exposures_;
    DispersionLikelihood ofDispersion_;
    VectorXd countSums_;
    double overallRate_; ///< With no event, it is that of one.
    VectorXd beta_;
    double dispersion_ = 0;
    VectorXd residuals_;
    VectorXd weights_;
};

ModelFit fitCounts(const ModelProblem& problem, Dispersion dispersion, const ModelFit* start = nullptr) {
    NegativeBinomialLikelihood likelihood(problem, dispersion);
    ModelFit fit = maximize(likelihood, static_cast<double>(problem.outcomes.size()), problem.cancellation, start);
    likelihood.complete(fit);
    return fit;
}

} // namespace

/// In a small trial the likelihood can have two maxima: one where the terms explain the large counts, and one where
/// the dispersion does. So a second search starts from the Poisson fit, unless that is far worse.
ModelFit fitNegativeBinomial(const ModelProblem& problem) {
    constexpr double farWorse = 10;
    constexpr double negligibleGain = 1e-6;
    ModelFit fit = fitCounts(problem, Dispersion::Estimated);
    if (fit.dispersion > 0) {
        if (const ModelFit poisson = fitCounts(problem, Dispersion::None);
            poisson.logLikelihood > fit.logLikelihood - farWorse) {
            ModelFit second = fitCounts(problem, Dispersion::Estimated, &poisson);
            if (second.logLikelihood > fit.logLikelihood + negligibleGain) {
                fit = std::move(second);
            }
        }
    }
    keepLastTerms(fit, problem.covariates.terms());
    return fit;
}

} // namespace evenhand
