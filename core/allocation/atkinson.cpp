#include "core/allocation/methods.h"
#include "core/allocation/within.h"
#include "core/base/limits.h"

#include <Eigen/Core>
#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double rounding = 1e-8;

/// The matrices that depend only on the patients, so that all allocations of them can share one copy.
/// F is the design matrix of the earlier patients: an intercept, and an indicator for each level except the first.
struct Geometry {
    MatrixXd rows;       ///< One column per patient: their row x.
    MatrixXd predictors; ///< (F'F)⁺x per patient, or 0 if x is not in the span of the earlier patients' rows.
};

Geometry geometryOf(const Patients& patients, const FactorSet& factors) {
    Index terms = 1;
    for (const size_t factor : factors) {
        terms += static_cast<Index>(patients.factors[factor].levelCount) - 1;
    }
    const auto count = static_cast<Index>(patients.size());
    Geometry geometry{MatrixXd::Zero(terms, count), MatrixXd::Zero(terms, count)};
    MatrixXd inverse = MatrixXd::Zero(terms, terms);
    MatrixXd unseen = MatrixXd::Identity(terms, terms); // Projects onto what the rows so far do not span.
    for (Index patient = 0; patient < count; ++patient) {
        auto x = geometry.rows.col(patient);
        x[0] = 1;
        Index before = 0;
        for (const size_t factor : factors) {
            const FactorColumn& column = patients.factors[factor];
            const Level level = column.levels[static_cast<size_t>(patient)];
            x[level > 0 ? before + level : 0] = 1;
            before += static_cast<Index>(column.levelCount) - 1;
        }
        // Greville's update of a pseudo-inverse, which is Sherman and Morrison's once x adds no new direction.
        const VectorXd predictor = inverse * x;
        const double leverage = 1 + predictor.dot(x);
        if (const VectorXd fresh = unseen * x; fresh.squaredNorm() > rounding) {
            const VectorXd gain = fresh / fresh.squaredNorm();
            inverse += (leverage * gain - predictor) * gain.transpose() - gain * predictor.transpose();
            unseen -= gain * fresh.transpose();
        } else {
            geometry.predictors.col(patient) = predictor;
            inverse -= predictor * predictor.transpose() / leverage;
        }
    }
    return geometry;
}

/// With the arms coded ±1, let e be the newcomer's arm as the earlier patients' factors would predict it.
/// The arms then have odds (1 + e)² for control against (1 − e)².
class Atkinson final : public CopyableProcedure<Atkinson> {
public:
    Atkinson(const Patients& patients, const FactorSet& factors)
        : geometry_(std::make_shared<const Geometry>(geometryOf(patients, factors))),
          imbalance_(VectorXd::Zero(geometry_->rows.rows())) {}

    void restart() override { imbalance_.setZero(); }

    std::span<const Option> options(size_t patient) override {
        double expected = geometry_->predictors.col(static_cast<Index>(patient)).dot(imbalance_);
        // The probabilities must be exactly ½ at 0, and exactly 0 and 1 at ±1, so rounding error is removed there.
        expected = std::abs(expected - std::round(expected)) < rounding ? std::round(expected) : expected;
        setProportional(options_, [expected](size_t arm) {
            const double distance = arm == 0 ? 1 + expected : 1 - expected;
            return distance * distance;
        });
        return options_;
    }

    void record(size_t patient, size_t option) override {
        imbalance_ += (option == 1 ? 1.0 : -1.0) * geometry_->rows.col(static_cast<Index>(patient));
    }

    std::vector<int> state() const override {
        const Eigen::VectorXi whole = imbalance_.cast<int>();
        return {whole.begin(), whole.end()};
    }

    Workings workings(size_t patient) const override {
        const double expected = geometry_->predictors.col(static_cast<Index>(patient)).dot(imbalance_);
        return {"Gain in precision", {std::pow(1 + expected, 2), std::pow(1 - expected, 2)}};
    }

private:
    std::shared_ptr<const Geometry> geometry_;
    VectorXd imbalance_; ///< F' times the coded arms.
    std::vector<Option> options_ = optionPerArm(2);
};

} // namespace

Method atkinsonMethod() {
    return {
        .key = "atkinson",
        .name = "Atkinson's coin",
        .abbreviation = "DA",
        .help =
            "Favours the arm that would most reduce the variance of the treatment effect, adjusted for the factors.",
        .wording =
            "The arm is favoured that most reduces the variance of the estimated effect, in a linear model with "
            "the factors' main effects. The earlier assignments, coded as 1 and -1, are regressed on the factors "
            "by least squares. If that predicts e for the new participant, the odds of the arm coded 1 are the "
            "square of (1 - e)/(1 + e). While no prediction is possible, the arms are equally likely.",
        .details = "The model has an intercept, and an indicator for each level of each factor. A prediction is "
                   "possible if the new participant's row is a linear combination of the earlier participants' rows. "
                   "Any least-squares solution then gives the same e.",
        .citation = "Atkinson 1982",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .twoEqualArmsOnly = true,
        .check = [](const DesignSetup& setup) -> std::optional<Problem> {
            if (setup.factorTerms > limits::modelTerms) {
                return Problem{"factors", fmt::format("Has too many levels to model. These factors need {} terms, and "
                                                      "the most is {}. Use minimization.",
                                                      setup.factorTerms, limits::modelTerms)};
            }
            return std::nullopt;
        },
        .prepare = [](const DesignSetup& setup) -> Allocator {
            if (setup.factors.empty()) {
                DesignSetup stratified = setup;
                stratified.factors = setup.within;
                return smithCoin(stratified, 2); // With only an intercept, the rule is Smith's.
            }
            const auto start = [factors = setup.factors](const Patients& patients) {
                return std::make_unique<Atkinson>(patients, factors);
            };
            return separatelyWithin({start}, setup.within);
        },
    };
}

} // namespace evenhand
