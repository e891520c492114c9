#pragma once

#include "core/regression/model_terms.h"

#include <Eigen/Core>

namespace evenhand {

/// A model's matrix X, as each term's patients and values without the zeros. An indicator needs only its patients.
/// A factor gives each patient at most one term that is not 0, so this saves most of a fit's work.
class SparseTerms {
public:
    /// The information matrix is made this many columns at a time, which suits the processor's vectors.
    static constexpr Eigen::Index blockSize = 4;
    using BlockRow = Eigen::Array<double, blockSize, 1>;
    /// For each patient, a value for each term of a block.
    using Block = Eigen::Array<double, blockSize, Eigen::Dynamic>;

    /// The patients are numbered by their place in `order`. If `strata` is given, an intercept for each comes before
    /// the terms.
    SparseTerms(const ModelTerms& terms, const Indices& order, const Strata* strata = nullptr);

    Eigen::Index terms() const { return std::ssize(columns_); }
    Eigen::Index patients() const { return patients_; }
    void keepTerms(const std::vector<Eigen::Index>& kept);

    /// Xβ.
    Eigen::VectorXd times(const Eigen::VectorXd& beta) const;
    /// exp(Xβ), with one exponential per indicator and not one per patient. Empty if a predictor might be so large that
    /// the square of its exponential is out of range.
    std::optional<Eigen::VectorXd> moderateExponentials(const Eigen::VectorXd& beta) const;
    /// X'·values.
    Eigen::VectorXd sumsOf(const Eigen::VectorXd& values) const;

    /// X'·diag(weights)·X, at least in the lower triangle.
    Eigen::MatrixXd weightedProducts(const Eigen::VectorXd& weights) const;

    /// Sets `block` to the terms from `first` on, each multiplied by the patient's weight.
    void weigh(Eigen::Index first, const Eigen::VectorXd& weights, Block& block) const;
    /// Sets the columns from `first` on to X'·block, at least in the lower triangle.
    void multiply(Eigen::Index first, const Block& block, Eigen::MatrixXd& products) const;

private:
    struct Column {
        Indices patients;
        Numbers values;     ///< Empty if all are 1.
        double largest = 1; ///< The largest absolute value.

        double valueAt(size_t entry) const { return values.empty() ? 1 : values[entry]; }
        template <typename Sum, typename ValueOf>
        Sum sumOf(const Sum& zero, ValueOf valueOf) const;
    };

    Eigen::Index patients_;
    std::vector<Column> columns_;
};

} // namespace evenhand
