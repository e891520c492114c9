#include "core/measures/loss.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Empty or repeated columns make F'F singular. But b always lies in its range, so a tiny ridge gives the
/// generalized inverse's answer.
constexpr double ridge = 1e-9;

} // namespace

AtkinsonLoss::AtkinsonLoss(const Patients& patients) : patients_(patients) {
    for (const FactorColumn& factor : patients.factors) {
        before_.push_back(terms_ - 1);
        terms_ += factor.levelCount - 1;
    }
    const auto terms = static_cast<Index>(terms_);
    MatrixXd products = MatrixXd::Zero(terms, terms);
    products(0, 0) = static_cast<double>(patients.size());
    std::vector<Index> present;
    for (size_t patient = 0; patient < patients.size() && terms > 1; ++patient) {
        present = {0};
        for (size_t factor = 0; factor < before_.size(); ++factor) {
            if (const Level level = patients.factors[factor].levels[patient]; level > 0) {
                present.push_back(static_cast<Index>(before_[factor] + level));
                for (const Index other : present) {
                    products(present.back(), other) += 1;
                }
            }
        }
    }
    products.diagonal().tail(terms - 1).array() += ridge;
    const Eigen::LLT<MatrixXd> factored(products);
    whitening_.resize(terms_ * terms_);
    Eigen::Map<MatrixXd>(whitening_.data(), terms, terms) = factored.matrixL().solve(MatrixXd::Identity(terms, terms));
}

double AtkinsonLoss::of(const Arms& arms, const Ratio& ratio) const {
    const auto terms = static_cast<Index>(terms_);
    MatrixXd counts = MatrixXd::Zero(terms, std::ssize(ratio));
    for (const Arm arm : arms) {
        counts(0, arm) += 1;
    }
    for (size_t factor = 0; factor < before_.size(); ++factor) {
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            const Level level = patients_.factors[factor].levels[patient];
            counts(static_cast<Index>(before_[factor] + level), arms[patient]) += level > 0 ? 1 : 0;
        }
    }
    const Eigen::VectorXd totals = counts.rowwise().sum();
    const Eigen::Map<const MatrixXd> whitening(whitening_.data(), terms, terms);
    double loss = 0;
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        const double share = ratio[arm] / static_cast<double>(ratioSum(ratio));
        loss += (whitening * (counts.col(static_cast<Index>(arm)) - share * totals)).squaredNorm() / share;
    }
    return loss / static_cast<double>(ratio.size() - 1);
}

} // namespace evenhand
