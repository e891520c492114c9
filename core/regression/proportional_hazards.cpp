#include "core/regression/proportional_hazards.h"

#include "core/base/distributions.h"
#include "core/regression/kaplan_meier.h"

#include <Eigen/Core>

#include <cmath>

namespace evenhand {
namespace {

/// Risk-weighted sums of 1, x and xx' over a set of patients.
struct WeightedSums {
    explicit WeightedSums(Eigen::Index terms)
        : first(Eigen::VectorXd::Zero(terms)), second(Eigen::MatrixXd::Zero(terms, terms)) {}

    void add(const Eigen::VectorXd& x, double risk) {
        total += risk;
        first += risk * x;
        second += risk * x.lazyProduct(x.transpose());
    }

    double total = 0;
    Eigen::VectorXd first;
    Eigen::MatrixXd second;
};

/// The score and information of the model with the terms x and x·g(t), at the fit to x alone.
struct TimeVaryingScore {
    Eigen::VectorXd score; ///< Of x·g(t). That of x is 0.
    Eigen::MatrixXd information;
};

TimeVaryingScore timeVaryingScoreOf(const ModelProblem& problem, const ModelFit& fit) {
    const Outcomes& outcomes = problem.outcomes;
    const auto terms = static_cast<Eigen::Index>(problem.covariates.terms());
    const KaplanMeier curve = kaplanMeierOf(outcomes);
    const RiskSets sets = riskSetsOf(byDescendingTime(outcomes), outcomes, problem.strata);
    TimeVaryingScore result{Eigen::VectorXd::Zero(terms), Eigen::MatrixXd::Zero(2 * terms, 2 * terms)};
    WeightedSums atRisk(terms);
    Eigen::VectorXd x(terms);
    for (const TimeGroup& group : sets.timeGroups()) {
        problem.cancellation.throwIfRequested();
        if (group.opensStratum()) {
            atRisk = WeightedSums(terms);
        }
        // A shift of g changes no test, and this one keeps the sums small.
        const double g = 0.5 - curve.survivalBefore(outcomes.time[sets.order[group.end - 1]]);
        WeightedSums tied(terms);
        for (size_t i = group.begin; i < group.end; ++i) {
            double predictor = 0;
            for (size_t term = 0; term < problem.covariates.terms(); ++term) {
                const double value = x[static_cast<Eigen::Index>(term)] =
                    problem.covariates.valueAt(term, sets.order[i]);
                predictor += value * fit.coefficients[term].estimate;
            }
            atRisk.add(x, std::exp(predictor));
            if (sets.event[i]) {
                tied.add(x, std::exp(predictor));
                result.score += g * x;
            }
        }
        for (std::uint32_t j = 0; j < group.events; ++j) {
            const double gone = j / static_cast<double>(group.events);
            const double total = atRisk.total - gone * tied.total;
            const Eigen::VectorXd mean = (atRisk.first - gone * tied.first) / total;
            const Eigen::MatrixXd variance =
                (atRisk.second - gone * tied.second) / total - mean.lazyProduct(mean.transpose());
            result.score -= g * mean;
            result.information.topLeftCorner(terms, terms) += variance;
            result.information.topRightCorner(terms, terms) += g * variance;
            result.information.bottomLeftCorner(terms, terms) += g * variance;
            result.information.bottomRightCorner(terms, terms) += g * g * variance;
        }
    }
    return result;
}

std::pair<double, size_t> formOver(const TimeVaryingScore& sums, const std::vector<Eigen::Index>& chosen) {
    Numbers score;
    Numbers information;
    for (const Eigen::Index row : chosen) {
        score.push_back(row < sums.score.size() ? 0 : sums.score[row - sums.score.size()]);
        for (const Eigen::Index column : chosen) {
            information.push_back(sums.information(row, column));
        }
    }
    return chosen.empty() ? std::pair(0.0, size_t{0}) : quadraticForm(score, information);
}

} // namespace

double ChiSquaredTest::pValue() const {
    return df > 0 && std::isfinite(chiSquared) ? chiSquaredTail(chiSquared, static_cast<double>(df)) : notANumber;
}

std::vector<ChiSquaredTest> testProportionalHazards(const ModelProblem& problem, const ModelFit& fit,
                                                    const std::vector<size_t>& variableOfTerm, size_t variables) {
    const TimeVaryingScore sums = timeVaryingScoreOf(problem, fit);
    std::vector<Eigen::Index> fitted;
    for (size_t term = 0; term < variableOfTerm.size(); ++term) {
        if (fit.coefficients[term].isFinite()) {
            fitted.push_back(static_cast<Eigen::Index>(term));
        }
    }
    const size_t fittedRank = formOver(sums, fitted).second;
    std::vector<ChiSquaredTest> tests;
    for (size_t variable = 0; variable <= variables; ++variable) {
        std::vector<Eigen::Index> chosen = fitted;
        for (const Eigen::Index term : fitted) {
            if (variable == variables || variableOfTerm[static_cast<size_t>(term)] == variable) {
                chosen.push_back(sums.score.size() + term);
            }
        }
        const auto [chiSquared, rank] = formOver(sums, chosen);
        tests.push_back({chiSquared, rank - std::min(rank, fittedRank)});
    }
    return tests;
}

} // namespace evenhand
