#include "core/base/limits.h"
#include "core/regression/newton.h"
#include "core/regression/sparse_terms.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One patient's part of the likelihood, and the derivatives of its log by the predictor.
struct LogisticTerm {
    double inverseLikelihood;
    double residual;
    double weight;
};

/// The calculation uses the odds against the observed response, to keep precision when the probability is near 0 or 1.
LogisticTerm logisticTerm(double response, double predictor) {
    const double side = 2 * static_cast<int>(response > 0) - 1;
    const double against = std::exp(-side * predictor);
    const double likelihood = 1 / (1 + against);
    const LogisticTerm term{1 + against, side * against * likelihood, against * likelihood * likelihood};
    if (response * (1 - response) > 0) { // An expected response stands for many patients.
        return {term.inverseLikelihood * std::exp((1 - response) * predictor), term.residual - (1 - response),
                term.weight};
    }
    return term;
}

/// The strata's intercepts come before the covariates.
class LogisticLikelihood final : public Likelihood {
public:
    explicit LogisticLikelihood(const ModelProblem& problem)
        : y_(problem.outcomes.response.data(), std::ssize(problem.outcomes.response)),
          x_(problem.covariates, firstIndices(problem.outcomes.response.size()), &problem.strata),
          isBinary_((y_.array() * (1 - y_.array()) == 0).all()) {}

    Index terms() const override { return x_.terms(); }
    void keepTerms(const std::vector<Index>& kept) override { x_.keepTerms(kept); }

    Derivatives at(const VectorXd& beta) override {
        beta_ = beta;
        VectorXd weights(y_.size());
        SumOfLogs logLikelihood;
        if (const std::optional<VectorXd> odds = isBinary_ ? x_.moderateExponentials(beta) : std::nullopt) {
            const Eigen::ArrayXd without = (1 + odds->array()).inverse();
            const Eigen::ArrayXd with = odds->array() * without;
            residuals = y_.array() * without - (1 - y_.array()) * with;
            weights = with * without;
            logLikelihood.addAll(y_.array() * with + (1 - y_.array()) * without);
        } else {
            const VectorXd logOdds = x_.times(beta);
            residuals.resize(y_.size());
            for (Index i = 0; i < y_.size(); ++i) {
                const LogisticTerm term = logisticTerm(y_[i], logOdds[i]);
                logLikelihood.add(1 / term.inverseLikelihood);
                residuals[i] = term.residual;
                weights[i] = term.weight;
            }
        }
        return {logLikelihood.value(), x_.sumsOf(residuals), x_.weightedProducts(weights)};
    }

    // These two are at the last point evaluated.
    VectorXd predictors() const { return x_.times(beta_); }
    VectorXd residuals;

private:
    Eigen::Map<const VectorXd> y_;
    SparseTerms x_;
    bool isBinary_; ///< No response is an expected one.
    VectorXd beta_;
};

/// The same likelihood with each stratum's intercept at its best value for the given covariate effects. It has the same
/// maximum and covariances, and needs no term per stratum.
class ProfiledLogisticLikelihood final : public Likelihood {
public:
    explicit ProfiledLogisticLikelihood(const ModelProblem& problem)
        : y_(problem.outcomes.response.data(), std::ssize(problem.outcomes.response)),
          x_(y_.size(), static_cast<Index>(problem.covariates.terms())), members_(problem.strata.count) {
        for (Index patient = 0; patient < y_.size(); ++patient) {
            members_[problem.strata.ofPatient[static_cast<size_t>(patient)]].push_back(patient);
        }
        for (Index term = 0; term < x_.cols(); ++term) {
            std::ranges::copy(problem.covariates.term(static_cast<size_t>(term)), x_.col(term).begin());
        }
        std::erase_if(members_, [](const std::vector<Index>& members) { return members.empty(); });
    }

    Index terms() const override { return x_.cols(); }
    void keepTerms(const std::vector<Index>& kept) override { x_ = x_(Eigen::all, kept).eval(); }

    Derivatives at(const VectorXd& beta) override {
        predictors_ = x_ * beta;
        residuals.resize(y_.size());
        Derivatives result{0, VectorXd::Zero(terms()), MatrixXd::Zero(terms(), terms())};
        for (const std::vector<Index>& members : members_) {
            predictors_(members).array() += bestIntercept(y_(members), predictors_(members));
            VectorXd weights(std::ssize(members));
            Index next = 0;
            for (const Index patient : members) {
                const LogisticTerm term = logisticTerm(y_[patient], predictors_[patient]);
                result.logLikelihood -= std::log(term.inverseLikelihood);
                residuals[patient] = term.residual;
                weights[next++] = term.weight;
            }
            if (weights.sum() > 0) {
                MatrixXd centred = x_(members, Eigen::all);
                const Eigen::RowVectorXd mean = weights.transpose() * centred / weights.sum();
                centred.rowwise() -= mean;
                result.score += centred.transpose() * residuals(members);
                result.information += centred.transpose() * weights.asDiagonal() * centred;
            }
        }
        return result;
    }

    // These two are at the last point evaluated.
    VectorXd predictors() const { return predictors_; }
    VectorXd residuals;

private:
    /// Makes the expected responses equal the observed ones, by Newton's method within a bracket.
    static double bestIntercept(const VectorXd& responses, const VectorXd& offsets) {
        // Where all responses are the same, these log odds make the fit certain to the last digit.
        constexpr double certainLogOdds = 100;
        constexpr int mostSteps = 100;
        constexpr double lastStep = 1e-12;
        const double share = responses.mean();
        const double logOdds = std::clamp(std::log(share / (1 - share)), -certainLogOdds, certainLogOdds);
        double below = logOdds - offsets.maxCoeff();
        double above = logOdds - offsets.minCoeff();
        if (share == 0 || share == 1) {
            return share == 0 ? below : above;
        }
        double intercept = (below + above) / 2;
        for (int step = 0; step < mostSteps && above - below > lastStep; ++step) {
            double score = 0;
            double information = 0;
            for (Index i = 0; i < responses.size(); ++i) {
                const LogisticTerm term = logisticTerm(responses[i], offsets[i] + intercept);
                score += term.residual;
                information += term.weight;
            }
            const double next = intercept + score / information;
            if (std::abs(next - intercept) < lastStep) {
                return next;
            }
            (score > 0 ? below : above) = intercept;
            intercept = next > below && next < above ? next : (below + above) / 2;
        }
        return intercept;
    }

    Eigen::Map<const VectorXd> y_;
    MatrixXd x_;
    VectorXd predictors_;
    std::vector<std::vector<Index>> members_; ///< Per stratum that has patients.
};

template <typename Logistic>
ModelFit fitWithResiduals(const ModelProblem& problem) {
    Logistic likelihood(problem);
    ModelFit fit = maximize(likelihood, static_cast<double>(problem.outcomes.response.size()), problem.cancellation);
    fit.residuals.assign(likelihood.residuals.begin(), likelihood.residuals.end());
    const VectorXd predictors = likelihood.predictors();
    fit.predictors.assign(predictors.begin(), predictors.end());
    return fit;
}

} // namespace

ModelFit fitLogistic(const ModelProblem& problem) {
    if (problem.strata.count > limits::modelTerms) {
        return fitWithResiduals<ProfiledLogisticLikelihood>(problem);
    }
    ModelFit fit = fitWithResiduals<LogisticLikelihood>(problem);
    keepLastTerms(fit, problem.covariates.terms());
    return fit;
}

} // namespace evenhand
