#include "core/base/solvers.h"
#include "core/regression/newton.h"
#include "core/regression/scores.h"

#include <Eigen/Cholesky>
#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// With θ the variance of the intercepts divided by the residual variance, generalized least squares needs only
/// Z'V⁻¹Z = W + Σ n/(1 + nθ)·mm'. Z holds a column of ones, the terms and last the response. W is its matrix of
/// products within clusters, and a cluster has n patients and the means m.
class ClusteredProducts {
public:
    explicit ClusteredProducts(const ModelProblem& problem) : patients_(std::ssize(problem.outcomes.response)) {
        const auto terms = static_cast<Index>(problem.covariates.terms());
        const Strata all = singleStratum(problem.outcomes.response.size());
        MatrixXd z = MatrixXd::Ones(patients_, terms + 2);
        for (Index term = 0; term < terms; ++term) {
            std::ranges::copy(problem.covariates.term(static_cast<size_t>(term)), z.col(term + 1).begin());
        }
        const Numbers response = centredWithin(all, problem.outcomes.response);
        z.col(terms + 1) = VectorXd::Map(response.data(), patients_);

        const Indices& clusterOf = problem.strata.ofPatient;
        sizes_ = VectorXd::Zero(static_cast<Index>(problem.strata.count));
        means_ = MatrixXd::Zero(sizes_.size(), z.cols());
        for (Index patient = 0; patient < patients_; ++patient) {
            ++sizes_[clusterOf[static_cast<size_t>(patient)]];
            means_.row(clusterOf[static_cast<size_t>(patient)]) += z.row(patient);
        }
        means_.array().colwise() /= sizes_.array();
        for (Index patient = 0; patient < patients_; ++patient) {
            z.row(patient) -= means_.row(clusterOf[static_cast<size_t>(patient)]);
        }
        within_ = z.transpose() * z;
        if (const Outcomes& outcomes = problem.outcomes; !outcomes.sizes.empty()) {
            sizes_ = VectorXd::Map(outcomes.sizes.data(), patients_);
            within_(terms + 1, terms + 1) = VectorXd::Map(outcomes.scatter.data(), patients_).sum();
            patients_ = std::lround(sizes_.sum());
        }
    }

    /// Drops the columns that earlier ones determine, and returns the others. The response is not counted.
    std::vector<Index> keepIndependent() {
        const Index response = within_.cols() - 1;
        std::vector<Index> kept =
            independentTerms(at(0).topLeftCorner(response, response), static_cast<double>(patients_));
        std::vector<Index> columns = kept;
        columns.push_back(response);
        within_ = within_(columns, columns).eval();
        means_ = means_(Eigen::all, columns).eval();
        return kept;
    }

    MatrixXd at(double theta) const {
        const VectorXd weights = sizes_.array() / (1 + theta * sizes_.array());
        return within_ + means_.transpose() * weights.asDiagonal() * means_;
    }

    Index fixedTerms() const { return within_.cols() - 1; }
    double residualDf() const { return static_cast<double>(patients_ - fixedTerms()); }

    /// −2 times the restricted log likelihood, up to a constant, with the residual variance at its best value.
    double deviance(double theta) const {
        // This runs about forty times in each fit, so it allocates nothing.
        weights_ = sizes_.array() / (1 + theta * sizes_.array());
        work_.resize(within_.rows(), within_.cols());
        for (Index column = 0; column < within_.cols(); ++column) {
            weighted_ = weights_.cwiseProduct(means_.col(column));
            for (Index row = column; row < within_.rows(); ++row) {
                work_(row, column) = within_(row, column) + weighted_.dot(means_.col(row));
            }
        }
        // The last pivot is the residual sum of squares. The others give the determinant of X'V⁻¹X.
        SumOfLogs determinants;
        for (Index column = 0; column < fixedTerms(); ++column) {
            const double pivot = work_(column, column);
            if (!(pivot > 0)) {
                return HUGE_VAL;
            }
            determinants.add(pivot);
            for (Index later = column + 1; later < work_.cols(); ++later) {
                const double multiplier = work_(later, column) / pivot;
                for (Index row = later; row < work_.rows(); ++row) {
                    work_(row, later) -= multiplier * work_(row, column);
                }
            }
        }
        for (const double size : sizes_) {
            determinants.add(1 + theta * size);
        }
        const double squares = work_(fixedTerms(), fixedTerms());
        return squares > 0 ? residualDf() * std::log(squares) + determinants.value() : HUGE_VAL;
    }

    /// A term that varies within clusters is tested within them, and any other between them.
    double dfOfLastTerm() const {
        const auto variesWithin = [this](Index term) {
            return within_(term, term) > 1e-12 * static_cast<double>(patients_);
        };
        Index inner = 0;
        for (Index term = 0; term < fixedTerms(); ++term) {
            inner += variesWithin(term) ? 1 : 0;
        }
        return static_cast<double>(variesWithin(fixedTerms() - 1) ? patients_ - sizes_.size() - inner
                                                                  : sizes_.size() - (fixedTerms() - inner));
    }

private:
    Index patients_;
    VectorXd sizes_;
    MatrixXd means_; ///< One row per cluster.
    MatrixXd within_;
    mutable VectorXd weights_;
    mutable VectorXd weighted_;
    mutable MatrixXd work_;
};

/// The deviance can have two minima, one of them at θ = 0. So a grid of log θ comes before the search.
double likeliestTheta(const ClusteredProducts& products) {
    constexpr double step = 1.5;
    constexpr int stepsEachWay = 10;
    const auto devianceAtLog = [&products](double logTheta) { return products.deviance(std::exp(logTheta)); };
    double best = 0;
    double least = HUGE_VAL;
    for (int point = -stepsEachWay; point <= stepsEachWay; ++point) {
        if (const double deviance = devianceAtLog(point * step); deviance < least) {
            least = deviance;
            best = point * step;
        }
    }
    if (std::isinf(least)) {
        return 0;
    }
    const double theta = std::exp(minimumBetween(devianceAtLog, best - step, best + step));
    return products.deviance(theta) < products.deviance(0) ? theta : 0;
}

} // namespace

ModelFit fitRandomIntercepts(const ModelProblem& problem) {
    ClusteredProducts products(problem);
    std::vector<Index> kept = products.keepIndependent();
    const Index fixed = products.fixedTerms();
    const MatrixXd all = products.at(likeliestTheta(products));
    const MatrixXd inverse =
        Eigen::LDLT<MatrixXd>(all.topLeftCorner(fixed, fixed)).solve(MatrixXd::Identity(fixed, fixed));
    const VectorXd withResponse = all.col(fixed).head(fixed);
    const VectorXd beta = inverse * withResponse;
    const double squares =
        std::max(all(fixed, fixed) - beta.dot(withResponse), leastUnexplainedShare * all(fixed, fixed));
    const double df = products.dfOfLastTerm();
    const double variance = df > 0 ? squares / products.residualDf() : 0;

    kept.erase(kept.begin()); // The intercept is not one of the problem's terms.
    for (Index& column : kept) {
        --column;
    }
    ModelFit fit = fitOf(static_cast<Index>(problem.covariates.terms()), kept, beta.tail(fixed - 1),
                         variance * inverse.bottomRightCorner(fixed - 1, fixed - 1));
    setResidualVariance(fit, variance, df);
    return fit;
}

} // namespace evenhand
