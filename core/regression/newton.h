#pragma once

#include "core/regression/models.h"

#include <Eigen/Core>

#include <cmath>
#include <utility>

/// What the regression models share. Only they include this, and with it Eigen.
namespace evenhand {

struct Derivatives {
    double logLikelihood = 0;
    Eigen::VectorXd score;
    Eigen::MatrixXd information; ///< Only its lower triangle is read.
};

/// A sum of logs, taken as the log of a product, which is many times quicker.
class SumOfLogs {
public:
    void add(double factor) {
        constexpr double limit = 1e100;
        if (factor < limit && factor > 1 / limit && product_ < limit && product_ > 1 / limit) {
            product_ *= factor;
        } else {
            sum_ += std::log(factor) + std::log(std::exchange(product_, 1));
        }
    }

    /// Ordinary factors are multiplied in runs, with no check between them.
    void addAll(const Eigen::ArrayXd& factors) {
        constexpr Eigen::Index run = 8;
        constexpr double limit = 1e12;
        Eigen::Index next = 0;
        if (factors.size() > 0 && factors.minCoeff() > 1 / limit && factors.maxCoeff() < limit) {
            for (; next + run <= factors.size(); next += run) {
                add(factors.segment<run>(next).prod());
            }
        }
        for (; next < factors.size(); ++next) {
            add(factors[next]);
        }
    }

    double value() const { return sum_ + std::log(product_); }

private:
    double sum_ = 0;
    double product_ = 1;
};

class Likelihood {
public:
    virtual ~Likelihood() = default;
    virtual Eigen::Index terms() const = 0;
    virtual void keepTerms(const std::vector<Eigen::Index>& kept) = 0;
    virtual Derivatives at(const Eigen::VectorXd& beta) = 0;
    /// At the last point evaluated, if the standard errors should come from it and not from the derivatives.
    virtual std::optional<Eigen::MatrixXd> expectedInformation() const { return std::nullopt; }
};

/// Newton's method from 0, with limited steps and step halving. `size` is the events or patients behind the
/// information. Where the likelihood rises for ever in some direction, the iteration follows it until the rise is
/// negligible. The terms that this involves are marked unbounded, and the others have their limiting values.
/// With `start`, an earlier fit of the same terms, it begins at that fit's estimates.
ModelFit maximize(Likelihood& likelihood, double size, const Cancellation& cancellation,
                  const ModelFit* start = nullptr);

/// Returns the terms that are linearly independent.
/// It eliminates in the terms' order, without pivoting, so that the later of two collinear terms is dropped.
/// It reads only the lower triangle. A term is also dropped if it adds no more information than `negligible`.
std::vector<Eigen::Index> independentTerms(Eigen::MatrixXd information, double size, double negligible = 0);

/// A fit of `terms` terms, of which only `kept` were estimated. They are all marked finite.
ModelFit fitOf(Eigen::Index terms, const std::vector<Eigen::Index>& kept, const Eigen::VectorXd& beta,
               const Eigen::MatrixXd& covariance);

/// Removes the intercepts or cutpoints that come before the last `count` terms.
void keepLastTerms(ModelFit& fit, size_t count);

/// Completes a linear model. With no residual variance, no term can be tested, and all are marked unbounded.
void setResidualVariance(ModelFit& fit, double variance, double df);

} // namespace evenhand
