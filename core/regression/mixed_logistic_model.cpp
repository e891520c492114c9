#include "core/base/distributions.h"
#include "core/regression/newton.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index nodeCount = 25;
using AtNodes = Eigen::Array<double, nodeCount, 1>;

/// Gauss-Hermite quadrature for the standard normal distribution, by the method of Golub and Welsch.
struct NormalQuadrature {
    NormalQuadrature() {
        Eigen::SelfAdjointEigenSolver<MatrixXd> solver;
        solver.computeFromTridiagonal(VectorXd::Zero(nodeCount),
                                      VectorXd::LinSpaced(nodeCount - 1, 1, nodeCount - 1).cwiseSqrt());
        nodes = solver.eigenvalues();
        logWeights = 2 * solver.eigenvectors().row(0).array().abs().log();
    }

    AtNodes nodes;
    AtNodes logWeights;
};

/// The parameters are the kept terms' coefficients, and last the SD σ of the intercepts. Each intercept is σ times a
/// standard normal u, so the likelihood is smooth and even at σ = 0.
class MixedLogistic {
public:
    explicit MixedLogistic(const ModelProblem& problem) : members_(problem.strata.count) {
        const Outcomes& outcomes = problem.outcomes;
        const Index rows = std::ssize(outcomes.response);
        MatrixXd all = MatrixXd::Ones(rows, static_cast<Index>(problem.covariates.terms()) + 1);
        for (Index term = 1; term < all.cols(); ++term) {
            std::ranges::copy(problem.covariates.term(static_cast<size_t>(term - 1)), all.col(term).begin());
        }
        kept = independentTerms(all.transpose() * all, static_cast<double>(rows));
        x_ = all(Eigen::all, kept).transpose();
        sizes_ =
            outcomes.sizes.empty() ? VectorXd::Ones(rows).eval() : VectorXd::Map(outcomes.sizes.data(), rows).eval();
        responses_ = sizes_.cwiseProduct(VectorXd::Map(outcomes.response.data(), rows));
        for (Index row = 0; row < rows; ++row) {
            members_[problem.strata.ofPatient[static_cast<size_t>(row)]].push_back(row);
        }
    }

    VectorXd start() const {
        VectorXd parameters = VectorXd::Zero(x_.rows() + 1);
        parameters[0] = logit((responses_.sum() + 0.5) / (sizes_.sum() + 1));
        parameters[x_.rows()] = 0.5;
        return parameters;
    }

    double degreesOfFreedom() const {
        auto df = static_cast<double>(members_.size());
        for (Index term = 0; term < x_.rows(); ++term) {
            const auto isConstant = [&](const std::vector<Index>& rows) {
                return std::ranges::all_of(rows, [&](Index row) { return x_(term, row) == x_(term, rows.front()); });
            };
            df -= std::ranges::all_of(members_, isConstant) ? 1 : 0;
        }
        return df;
    }

    Derivatives at(const VectorXd& parameters) const {
        const Index size = parameters.size();
        Derivatives sum{0, VectorXd::Zero(size), MatrixXd::Zero(size, size)};
        const VectorXd predictors = x_.transpose() * parameters.head(size - 1);
        for (const std::vector<Index>& rows : members_) {
            addCluster(rows, predictors, parameters[size - 1], sum);
        }
        return sum;
    }

    std::vector<Index> kept; ///< Among the intercept and the problem's terms.

private:
    /// The mode of u given the cluster's outcomes, and the SD that the curvature there gives. Newton's steps are kept
    /// within a shrinking bracket, because they can jump back and forth in a large cluster.
    std::pair<double, double> modeOf(const std::vector<Index>& rows, const VectorXd& predictors, double sd) const {
        constexpr int mostSteps = 100;
        double lowest = -HUGE_VAL;
        double highest = HUGE_VAL;
        double mode = 0;
        double curvature = 1;
        for (int step = 0; step < mostSteps; ++step) {
            double slope = -mode;
            curvature = 1;
            for (const Index row : rows) {
                const double rate = inverseLogit(predictors[row] + sd * mode);
                slope += sd * (responses_[row] - sizes_[row] * rate);
                curvature += sd * sd * sizes_[row] * rate * (1 - rate);
            }
            if (std::abs(slope) < 1e-8 * curvature) {
                break;
            }
            (slope > 0 ? lowest : highest) = mode;
            const double next = mode + std::clamp(slope / curvature, -2.0, 2.0);
            mode = next > lowest && next < highest ? next : (lowest + highest) / 2;
        }
        return {mode, 1 / std::sqrt(curvature)};
    }

    /// Given the outcomes, the score is the mean of the score at each u. The information is the mean information less
    /// the variance of that score (Louis 1982).
    void addCluster(const std::vector<Index>& rows, const VectorXd& predictors, double sd, Derivatives& sum) const {
        static const NormalQuadrature rule;
        const Index terms = x_.rows();
        const auto [mode, spread] = modeOf(rows, predictors, sd);
        const AtNodes u = mode + spread * rule.nodes;
        AtNodes logTerms = rule.logWeights + std::log(spread) + (rule.nodes.square() - u.square()) / 2;
        MatrixXd scores = MatrixXd::Zero(nodeCount, terms + 1);
        std::vector<AtNodes> variances;
        for (const Index row : rows) {
            const AtNodes logOdds = predictors[row] + sd * u;
            const AtNodes smallerOdds = (-logOdds.abs()).exp();
            const AtNodes rates = (logOdds > 0).select(AtNodes::Ones(), smallerOdds) / (1 + smallerOdds);
            logTerms += responses_[row] * logOdds - sizes_[row] * (logOdds.max(0) + smallerOdds.log1p());
            const AtNodes residuals = responses_[row] - sizes_[row] * rates;
            scores.leftCols(terms).noalias() += residuals.matrix() * x_.col(row).transpose();
            scores.col(terms) += (residuals * u).matrix();
            variances.emplace_back(sizes_[row] * smallerOdds / (1 + smallerOdds).square());
        }
        const double largest = logTerms.maxCoeff();
        AtNodes weights = (logTerms - largest).exp();
        sum.logLikelihood += largest + std::log(weights.sum());
        weights /= weights.sum();
        const VectorXd score = scores.transpose() * weights.matrix();
        sum.score += score;
        sum.information += score * score.transpose() - scores.transpose() * weights.matrix().asDiagonal() * scores;
        for (size_t place = 0; place < rows.size(); ++place) {
            const AtNodes weighted = weights * variances[place];
            const auto x = x_.col(rows[place]);
            sum.information.topLeftCorner(terms, terms).noalias() += weighted.sum() * x * x.transpose();
            sum.information.row(terms).head(terms) += (weighted * u).sum() * x.transpose();
            sum.information(terms, terms) += (weighted * u.square()).sum();
        }
    }

    std::vector<std::vector<Index>> members_;
    MatrixXd x_; ///< One column per row of the data.
    VectorXd sizes_;
    VectorXd responses_;
};

/// Newton's step. Away from the maximum the information may not be positive, and a ridge is then added.
VectorXd risingStep(const Derivatives& at) {
    constexpr double longestStep = 2;
    Eigen::LLT<MatrixXd> solver(at.information);
    for (int power = -6; solver.info() != Eigen::Success && power < 12; ++power) {
        const double ridge = std::pow(10.0, power);
        solver.compute(at.information + ridge * MatrixXd::Identity(at.score.size(), at.score.size()));
    }
    const VectorXd step = solver.solve(at.score);
    return step * std::min(1.0, longestStep / step.cwiseAbs().maxCoeff());
}

} // namespace

ModelFit fitLogisticRandomIntercepts(const ModelProblem& problem) {
    constexpr int mostSteps = 100;
    constexpr int mostHalvings = 20;
    constexpr double negligibleRise = 1e-10;
    // If each cluster is all responses or none, the SD grows for ever.
    constexpr double largestSd = 15;
    const MixedLogistic model(problem);
    VectorXd parameters = model.start();
    const Index terms = parameters.size() - 1;
    Derivatives present = model.at(parameters);
    bool converged = false;
    for (int iteration = 0; iteration < mostSteps && !converged && std::abs(parameters[terms]) < largestSd;
         ++iteration) {
        problem.cancellation.throwIfRequested();
        VectorXd step = risingStep(present);
        converged = step.dot(present.score) < negligibleRise;
        // The quadrature moves with the parameters, so near the maximum the likelihood may fall by its tiny error.
        constexpr double errorOfQuadrature = 1e-6;
        Derivatives next = model.at(parameters + step);
        for (int halving = 0;
             halving < mostHalvings && !(next.logLikelihood >= present.logLikelihood - errorOfQuadrature); ++halving) {
            step /= 2;
            next = model.at(parameters + step);
        }
        parameters += step;
        present = std::move(next);
    }
    const Eigen::LLT<MatrixXd> solver(present.information);
    const MatrixXd covariance = solver.solve(MatrixXd::Identity(terms + 1, terms + 1));
    std::vector<Index> kept(model.kept.begin() + 1, model.kept.end());
    for (Index& term : kept) {
        --term;
    }
    ModelFit fit = fitOf(static_cast<Index>(problem.covariates.terms()), kept, parameters.segment(1, terms - 1),
                         covariance.block(1, 1, terms - 1, terms - 1));
    fit.logLikelihood = present.logLikelihood;
    fit.residualDf = model.degreesOfFreedom();
    fit.converged = converged && solver.info() == Eigen::Success;
    for (Coefficient& coefficient : fit.coefficients) {
        if (coefficient.isFinite() &&
            !(fit.converged && fit.residualDf > 0 && coefficient.standardError < flatStandardError)) {
            coefficient.state = CoefficientState::Unbounded;
        }
    }
    return fit;
}

} // namespace evenhand
