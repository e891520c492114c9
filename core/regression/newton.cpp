#include "core/regression/newton.h"

#include <Eigen/Cholesky>

#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int mostEvaluations = 400;
/// These are tolerances for the Newton decrement, which is about twice the remaining gain in log likelihood.
constexpr double nearMaximum = 1e-9;
constexpr double atMaximum = 1e-16;
/// Near the maximum a finite coefficient has stopped moving, while an unbounded one still gains about 1 a step.
constexpr double stillMoving = 0.01;
/// A term is redundant when the earlier ones leave less than this share of its information.
constexpr double redundantShare = 1e-9;
constexpr double longestFirstStep = 5;
/// Per event or patient. It is about a thousand times the rounding error of the information matrix.
constexpr double leastInformation = 1e-13;

/// The information in the direction of an unbounded term tends to zero, and rounding can make it negative. A small
/// ridge then keeps the matrix invertible. It does not move the maximum, and gives that direction a huge variance.
Eigen::LDLT<MatrixXd> factorize(const MatrixXd& information, double size) {
    const double ridge = leastInformation * size;
    Eigen::LDLT<MatrixXd> solver(information);
    if (solver.info() != Eigen::Success || solver.vectorD().minCoeff() < ridge) {
        solver.compute(information + ridge * MatrixXd::Identity(information.rows(), information.cols()));
    }
    return solver;
}

/// A rare level has little information at first, so a full step would carry its coefficient to about n. There the
/// likelihood is flat to the last digit, and the iteration cannot come back. The limit grows with the coefficients,
/// because those of a numeric term may need to become large.
VectorXd shortened(const VectorXd& step, const VectorXd& beta) {
    const double limit = std::max(longestFirstStep, beta.lpNorm<Eigen::Infinity>());
    const double length = step.lpNorm<Eigen::Infinity>();
    if (length <= limit) {
        return step;
    }
    return step * (limit / length);
}

} // namespace

std::vector<Index> independentTerms(MatrixXd information, double size, double negligible) {
    std::vector<Index> kept;
    const VectorXd whole = information.diagonal();
    for (Index term = 0; term < whole.size(); ++term) {
        const double left = information(term, term);
        if (left > redundantShare * whole[term] && left > 1e-12 * size && left > negligible) {
            kept.push_back(term);
            for (Index later = term + 1; later < whole.size(); ++later) {
                const Index rows = whole.size() - later;
                information.col(later).tail(rows) -= information(later, term) / left * information.col(term).tail(rows);
            }
        }
    }
    return kept;
}

ModelFit fitOf(Index terms, const std::vector<Index>& kept, const VectorXd& beta, const MatrixXd& covariance) {
    ModelFit fit{std::vector<Coefficient>(static_cast<size_t>(terms)), Numbers(static_cast<size_t>(terms * terms), 0)};
    Eigen::Map<MatrixXd>(fit.covariance.data(), terms, terms)(kept, kept) = covariance;
    for (Index i = 0; i < beta.size(); ++i) {
        fit.coefficients[static_cast<size_t>(kept[static_cast<size_t>(i)])] = {CoefficientState::Finite, beta[i],
                                                                               std::sqrt(covariance(i, i))};
    }
    return fit;
}

void keepLastTerms(ModelFit& fit, size_t count) {
    const Index all = std::ssize(fit.coefficients);
    const auto own = static_cast<Index>(count);
    const MatrixXd covariance = Eigen::Map<const MatrixXd>(fit.covariance.data(), all, all).bottomRightCorner(own, own);
    fit.covariance.assign(covariance.data(), covariance.data() + covariance.size());
    fit.coefficients.erase(fit.coefficients.begin(), fit.coefficients.end() - own);
}

ModelFit maximize(Likelihood& likelihood, double size, const Cancellation& cancellation, const ModelFit* start) {
    const Index allTerms = likelihood.terms();
    Derivatives here = likelihood.at(VectorXd::Zero(allTerms));
    const std::vector<Index> kept = independentTerms(here.information, size);
    const Index terms = std::ssize(kept);
    VectorXd beta = VectorXd::Zero(terms);
    if (terms == 0) {
        ModelFit fit = fitOf(allTerms, kept, beta, {});
        fit.logLikelihood = here.logLikelihood;
        return fit;
    }
    if (terms < allTerms) {
        likelihood.keepTerms(kept);
    }
    for (Index i = 0; start && i < terms; ++i) {
        beta[i] = start->coefficients[static_cast<size_t>(kept[static_cast<size_t>(i)])].estimate;
    }
    if (terms < allTerms || start) {
        here = likelihood.at(beta);
    }

    Eigen::LDLT<MatrixXd> solver = factorize(here.information, size);
    VectorXd fullStep = solver.solve(here.score);
    VectorXd step = shortened(fullStep, beta);
    bool converged = false;
    for (int evaluation = 0; evaluation < mostEvaluations && !converged; ++evaluation) {
        cancellation.throwIfRequested();
        Derivatives there = likelihood.at(beta + step);
        const double slack = 1e-11 * (1 + std::abs(here.logLikelihood));
        if (!std::isfinite(there.logLikelihood) || there.logLikelihood < here.logLikelihood - slack) {
            step /= 2;
            continue;
        }
        const bool wasNear = std::abs(here.score.dot(fullStep)) < nearMaximum;
        beta += step;
        here = std::move(there);
        solver = factorize(here.information, size);
        fullStep = solver.solve(here.score);
        step = shortened(fullStep, beta);
        converged = wasNear || std::abs(here.score.dot(step)) < atMaximum;
    }
    if (converged) {
        beta += step; // The next step is already known, and a Newton step doubles the number of correct digits.
    }
    if (!converged || step.lpNorm<Eigen::Infinity>() >= stillMoving) {
        // Residuals and predictors are those of the last point evaluated. If an unbounded term had moved on since then,
        // a prediction under another arm would be wrong by that step.
        likelihood.at(beta);
    }

    if (const std::optional<MatrixXd> expected = likelihood.expectedInformation()) {
        solver = factorize(*expected, size);
    }
    ModelFit fit = fitOf(allTerms, kept, beta, solver.solve(MatrixXd::Identity(terms, terms)));
    fit.logLikelihood = here.logLikelihood;
    fit.converged = converged;
    for (Index i = 0; i < terms; ++i) {
        Coefficient& coefficient = fit.coefficients[static_cast<size_t>(kept[static_cast<size_t>(i)])];
        const double error = coefficient.standardError;
        if (!(converged && std::abs(step[i]) < stillMoving && error > 0 && error < flatStandardError)) {
            coefficient.state = CoefficientState::Unbounded;
        }
    }
    return fit;
}

std::pair<double, size_t> quadraticForm(const Numbers& u, const Numbers& covariance, double negligible) {
    const Eigen::Map<const MatrixXd> matrix(covariance.data(), std::ssize(u), std::ssize(u));
    const std::vector<Index> kept = independentTerms(matrix, matrix.trace(), negligible);
    if (kept.empty()) {
        return {0, 0};
    }
    const VectorXd part = Eigen::Map<const VectorXd>(u.data(), std::ssize(u))(kept);
    return {part.dot(Eigen::LDLT<MatrixXd>(matrix(kept, kept)).solve(part)), kept.size()};
}

} // namespace evenhand
