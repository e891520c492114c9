#include "core/regression/newton.h"
#include "core/regression/scores.h"

#include <Eigen/Cholesky>

#include <cmath>

namespace evenhand {

ModelFit fitLinear(const ModelProblem& problem) {
    using Eigen::Index;
    using Eigen::MatrixXd;
    using Eigen::VectorXd;
    const Numbers& responses = problem.outcomes.response;
    const Index n = std::ssize(responses);
    const auto terms = static_cast<Index>(problem.covariates.terms());

    // Taking out each stratum's means fits its intercept, however many strata there are.
    const auto centred = [&](Numbers values) {
        const Numbers within = centredWithin(problem.strata, std::move(values));
        return VectorXd(Eigen::Map<const VectorXd>(within.data(), n));
    };
    const VectorXd y = centred(responses);
    MatrixXd x(n, terms);
    for (Index term = 0; term < terms; ++term) {
        x.col(term) = centred(problem.covariates.term(static_cast<size_t>(term)));
    }
    const MatrixXd products = x.transpose() * x;
    const std::vector<Index> kept = independentTerms(products, static_cast<double>(n));
    if (std::ssize(kept) < terms) {
        x = x(Eigen::all, kept).eval();
    }
    MatrixXd inverse = MatrixXd::Identity(x.cols(), x.cols());
    if (!kept.empty()) {
        inverse = Eigen::LDLT<MatrixXd>(products(kept, kept)).solve(inverse);
    }
    const VectorXd beta = inverse * (x.transpose() * y);
    const VectorXd residuals = y - x * beta;

    const double df = static_cast<double>(n - x.cols()) - static_cast<double>(problem.strata.count);
    const double squares = std::max(residuals.squaredNorm(), leastUnexplainedShare * y.squaredNorm());
    const double variance = df > 0 ? squares / df : 0;
    ModelFit fit = fitOf(terms, kept, beta, variance * inverse);
    setResidualVariance(fit, variance, df);
    fit.logLikelihood = -static_cast<double>(n) / 2 * std::log(squares);
    fit.residuals.assign(residuals.begin(), residuals.end());
    std::ranges::transform(responses, fit.residuals, std::back_inserter(fit.predictors), std::minus());

    return fit;
}

Numbers leastSquaresSlopes(const Numbers& products, const Numbers& withResponse, double size) {
    const Eigen::Index terms = std::ssize(withResponse);
    const Eigen::Map<const Eigen::MatrixXd> matrix(products.data(), terms, terms);
    const std::vector<Eigen::Index> kept = independentTerms(matrix, size);
    Numbers slopes(withResponse.size(), 0);
    if (!kept.empty()) {
        const Eigen::VectorXd right = Eigen::VectorXd::Map(withResponse.data(), terms)(kept);
        const Eigen::VectorXd solved = Eigen::LDLT<Eigen::MatrixXd>(matrix(kept, kept)).solve(right);
        Eigen::VectorXd::Map(slopes.data(), terms)(kept) = solved;
    }
    return slopes;
}

void setResidualVariance(ModelFit& fit, double variance, double df) {
    fit.residualSd = std::sqrt(variance);
    fit.residualDf = df;
    for (Coefficient& coefficient : fit.coefficients) {
        if (coefficient.isFinite() && variance == 0) {
            coefficient.state = CoefficientState::Unbounded;
        }
    }
}

} // namespace evenhand
