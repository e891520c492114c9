#include "core/inference/cox.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int mostEvaluations = 100;
/// On the Newton decrement, which is twice the gain in log likelihood still to be had.
constexpr double nearMaximum = 1e-9;
constexpr double atMaximum = 1e-16;
/// Near the maximum a finite coefficient has stopped moving, while an unbounded one still gains about 1 a step.
constexpr double stillMoving = 0.01;
constexpr double flatStandardError = 1000;
/// A term is redundant when the earlier ones leave less than this share of its information.
constexpr double redundantShare = 1e-9;

struct Derivatives {
    double logLikelihood = 0;
    VectorXd score;
    MatrixXd information;
};

/// With risk w = exp(βx), each event has a denominator s = Σw over its risk set and a mean m = Σwx / s.
/// A patient's expected events are e = w·Σ1/s over the events at which they were at risk, and then
/// score = X(event − e) and information = X·diag(e)·X' − Σmm': two matrix products, not a matrix per event.
/// For the j-th of d tied events, Efron's rule counts each tied patient with weight 1 − j/d.
class PartialLikelihood {
public:
    PartialLikelihood(const RiskSets& riskSets, const Covariates& covariates, Ties ties)
        : riskSets_(riskSets), efron_(ties == Ties::Efron), x_(covariates.terms(), riskSets.order.size()),
          event_(x_.cols()), hazard_(riskSets.groups.size()), ownHazard_(riskSets.groups.size()) {
        for (Index i = 0; i < x_.cols(); ++i) {
            const auto position = static_cast<size_t>(i);
            event_[i] = riskSets.event[position];
            for (Index term = 0; term < x_.rows(); ++term) {
                x_(term, i) = covariates.term(static_cast<size_t>(term))[riskSets.order[position]];
            }
        }
    }

    Index terms() const { return x_.rows(); }
    double events() const { return event_.sum(); }
    void keepTerms(const std::vector<Index>& kept) { x_ = x_(kept, Eigen::all).eval(); }

    Derivatives at(const VectorXd& beta) {
        const VectorXd predictor = x_.transpose() * beta;
        risk_ = predictor.unaryExpr([](double value) { return std::exp(value); });
        Derivatives result;
        result.logLikelihood = predictor.dot(event_) - sumOverRiskSets();
        const VectorXd expected = expectedEvents();
        result.score = x_ * (event_ - expected);
        result.information = x_ * expected.asDiagonal() * x_.transpose() - means_ * means_.transpose();
        return result;
    }

private:
    /// Fills the means and hazards, and returns the sum of the log denominators.
    double sumOverRiskSets() {
        means_.resize(terms(), static_cast<Index>(events()));
        VectorXd weighted(terms());
        VectorXd tiedWeighted(terms());
        double total = 0;
        double logSum = 0;
        Index nextEvent = 0;
        for (size_t g = 0; g < riskSets_.groups.size(); ++g) {
            const TimeGroup& group = riskSets_.groups[g];
            if (group.opensStratum()) {
                total = 0;
                weighted.setZero();
            }
            const bool discounts = efron_ && group.events > 1;
            double tiedTotal = 0;
            if (discounts) {
                tiedWeighted.setZero();
            }
            for (Index i = group.begin; i < group.end; ++i) {
                total += risk_[i];
                weighted += risk_[i] * x_.col(i);
                if (discounts && event_[i] > 0) {
                    tiedTotal += risk_[i];
                    tiedWeighted += risk_[i] * x_.col(i);
                }
            }
            hazard_[g] = ownHazard_[g] = 0;
            for (std::uint32_t j = 0; j < group.events; ++j) {
                const double gone = discounts ? j / static_cast<double>(group.events) : 0;
                const double inverse = 1 / (total - gone * tiedTotal);
                logSum -= std::log(inverse);
                hazard_[g] += inverse;
                ownHazard_[g] += (1 - gone) * inverse;
                if (discounts) {
                    means_.col(nextEvent++) = (weighted - gone * tiedWeighted) * inverse;
                } else {
                    means_.col(nextEvent++) = weighted * inverse;
                }
            }
        }
        return logSum;
    }

    VectorXd expectedEvents() const {
        VectorXd expected(x_.cols());
        double earlierHazard = 0;
        for (size_t g = riskSets_.groups.size(); g-- > 0;) {
            const TimeGroup& group = riskSets_.groups[g];
            for (Index i = group.begin; i < group.end; ++i) {
                expected[i] = risk_[i] * (earlierHazard + (event_[i] > 0 ? ownHazard_[g] : hazard_[g]));
            }
            earlierHazard = group.opensStratum() ? 0 : earlierHazard + hazard_[g];
        }
        return expected;
    }

    const RiskSets& riskSets_;
    bool efron_;
    MatrixXd x_; ///< One column per patient, in risk order.
    VectorXd event_;
    VectorXd risk_;
    MatrixXd means_;    ///< One column per event.
    Numbers hazard_;    ///< Per time group: Σ1/s.
    Numbers ownHazard_; ///< The same for a patient who is one of its events.
};

/// Eliminates in the terms' own order, not by pivoting, so that of two redundant terms the later one goes.
std::vector<Index> independentTerms(MatrixXd information, double events) {
    std::vector<Index> kept;
    const VectorXd whole = information.diagonal();
    for (Index term = 0; term < whole.size(); ++term) {
        const double left = information(term, term);
        if (left > redundantShare * whole[term] && left > 1e-12 * events) {
            kept.push_back(term);
            const VectorXd column = information.col(term);
            information -= column * column.transpose() / left;
        }
    }
    return kept;
}

std::vector<Coefficient> maximize(PartialLikelihood& likelihood, Derivatives here, const Cancellation& cancellation) {
    const Index terms = likelihood.terms();
    VectorXd beta = VectorXd::Zero(terms);
    Eigen::LDLT<MatrixXd> solver(here.information);
    VectorXd step = solver.solve(here.score);
    bool converged = false;
    for (int evaluation = 0; evaluation < mostEvaluations && !converged; ++evaluation) {
        cancellation.throwIfRequested();
        Derivatives there = likelihood.at(beta + step);
        const double slack = 1e-11 * (1 + std::abs(here.logLikelihood));
        if (!std::isfinite(there.logLikelihood) || there.logLikelihood < here.logLikelihood - slack) {
            step /= 2;
            continue;
        }
        const bool wasNear = std::abs(here.score.dot(solver.solve(here.score))) < nearMaximum;
        beta += step;
        here = std::move(there);
        step = solver.compute(here.information).solve(here.score);
        converged = wasNear || std::abs(here.score.dot(step)) < atMaximum;
    }

    const VectorXd variances = solver.solve(MatrixXd::Identity(terms, terms)).diagonal();
    std::vector<Coefficient> coefficients;
    for (Index term = 0; term < terms; ++term) {
        const double standardError = std::sqrt(variances[term]);
        const bool finite =
            converged && std::abs(step[term]) < stillMoving && standardError > 0 && standardError < flatStandardError;
        coefficients.push_back(
            {finite ? CoefficientState::Finite : CoefficientState::Unbounded, beta[term], standardError});
    }
    return coefficients;
}

} // namespace

std::vector<Coefficient> fitCox(const RiskSets& riskSets, const Covariates& covariates, Ties ties,
                                const Cancellation& cancellation) {
    std::vector<Coefficient> coefficients(covariates.terms());
    PartialLikelihood likelihood(riskSets, covariates, ties);
    Derivatives atZero = likelihood.at(VectorXd::Zero(likelihood.terms()));
    const std::vector<Index> kept = independentTerms(atZero.information, likelihood.events());
    if (kept.empty()) {
        return coefficients;
    }
    if (kept.size() < coefficients.size()) {
        likelihood.keepTerms(kept);
        atZero = likelihood.at(VectorXd::Zero(likelihood.terms()));
    }
    const std::vector<Coefficient> fitted = maximize(likelihood, std::move(atZero), cancellation);
    for (size_t i = 0; i < kept.size(); ++i) {
        coefficients[static_cast<size_t>(kept[i])] = fitted[i];
    }
    return coefficients;
}

} // namespace evenhand
