#include "core/regression/sparse_terms.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace evenhand {

SparseTerms::SparseTerms(const ModelTerms& terms, const Indices& order, const Strata* strata)
    : patients_(std::ssize(order)), columns_(strata ? strata->count : 0) {
    Indices placeOf(order.size());
    for (std::uint32_t place = 0; place < order.size(); ++place) {
        placeOf[order[place]] = place;
        if (strata) {
            columns_[strata->ofPatient[order[place]]].patients.push_back(place);
        }
    }
    columns_.reserve(columns_.size() + terms.terms());
    Indices places(order.size());
    for (size_t term = 0; term < terms.terms(); ++term) {
        const Numbers values = terms.term(term);
        size_t count = 0;
        size_t ones = 0;
        for (size_t patient = 0; patient < values.size(); ++patient) {
            // A zero is overwritten by the next entry, which is quicker than a branch.
            const auto bits = std::bit_cast<std::uint64_t>(values[patient]);
            places[count] = placeOf[patient];
            count += bits != 0 ? 1 : 0;
            ones += bits == std::bit_cast<std::uint64_t>(1.0) ? 1 : 0;
        }
        Column& column = columns_.emplace_back();
        column.patients.assign(places.begin(), places.begin() + static_cast<std::ptrdiff_t>(count));
        if (ones < count) {
            column.values = valuesAt(values, valuesAt(order, column.patients));
            column.largest = Eigen::VectorXd::Map(values.data(), patients_).cwiseAbs().maxCoeff();
        }
    }
}

void SparseTerms::keepTerms(const std::vector<Eigen::Index>& kept) {
    std::vector<Column> columns;
    columns.reserve(kept.size());
    for (const Eigen::Index term : kept) {
        columns.push_back(std::move(columns_[static_cast<size_t>(term)]));
    }
    columns_ = std::move(columns);
}

/// Four independent sums let the processor overlap the additions. Their number is fixed, so the result is too.
template <typename Sum, typename ValueOf>
Sum SparseTerms::Column::sumOf(const Sum& zero, ValueOf valueOf) const {
    const auto sumOver = [&](auto entryAt) -> Sum {
        std::array<Sum, 4> sums{zero, zero, zero, zero};
        size_t entry = 0;
        for (; entry + sums.size() <= patients.size(); entry += sums.size()) {
            for (size_t part = 0; part < sums.size(); ++part) {
                sums[part] += entryAt(entry + part);
            }
        }
        for (; entry < patients.size(); ++entry) {
            sums[0] += entryAt(entry);
        }
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    };
    if (values.empty()) {
        return sumOver([&](size_t entry) -> Sum { return valueOf(patients[entry]); });
    }
    return sumOver([&](size_t entry) -> Sum { return values[entry] * valueOf(patients[entry]); });
}

Eigen::VectorXd SparseTerms::times(const Eigen::VectorXd& beta) const {
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(patients_);
    for (Eigen::Index term = 0; term < terms(); ++term) {
        const Column& column = columns_[static_cast<size_t>(term)];
        const double slope = beta[term];
        for (size_t entry = 0; slope != 0 && entry < column.patients.size(); ++entry) {
            sums[column.patients[entry]] += column.valueAt(entry) * slope;
        }
    }
    return sums;
}

std::optional<Eigen::VectorXd> SparseTerms::moderateExponentials(const Eigen::VectorXd& beta) const {
    constexpr double moderate = 200;
    Eigen::VectorXd numericSlopes = Eigen::VectorXd::Zero(terms());
    double bound = 0;
    for (Eigen::Index term = 0; term < terms(); ++term) {
        const Column& column = columns_[static_cast<size_t>(term)];
        bound += std::abs(beta[term]) * column.largest;
        numericSlopes[term] = column.values.empty() ? 0 : beta[term];
    }
    if (!(bound <= moderate)) {
        return std::nullopt;
    }
    Eigen::VectorXd products = Eigen::VectorXd::Ones(patients_);
    if ((numericSlopes.array() != 0).any()) {
        products = times(numericSlopes).array().exp();
    }
    for (Eigen::Index term = 0; term < terms(); ++term) {
        if (const Column& column = columns_[static_cast<size_t>(term)]; column.values.empty() && beta[term] != 0) {
            const double factor = std::exp(beta[term]);
            for (const std::uint32_t place : column.patients) {
                products[place] *= factor;
            }
        }
    }
    return products;
}

Eigen::VectorXd SparseTerms::sumsOf(const Eigen::VectorXd& values) const {
    Eigen::VectorXd sums(terms());
    for (Eigen::Index term = 0; term < terms(); ++term) {
        sums[term] = columns_[static_cast<size_t>(term)].sumOf(0.0, [&](Eigen::Index place) { return values[place]; });
    }
    return sums;
}

Eigen::MatrixXd SparseTerms::weightedProducts(const Eigen::VectorXd& weights) const {
    Eigen::MatrixXd products = Eigen::MatrixXd::Zero(terms(), terms());
    Block block;
    for (Eigen::Index first = 0; first < terms(); first += blockSize) {
        weigh(first, weights, block);
        multiply(first, block, products);
    }
    return products;
}

void SparseTerms::weigh(Eigen::Index first, const Eigen::VectorXd& weights, Block& block) const {
    block.setZero(blockSize, patients_);
    for (Eigen::Index term = first; term < std::min(first + blockSize, terms()); ++term) {
        const Column& column = columns_[static_cast<size_t>(term)];
        for (size_t entry = 0; entry < column.patients.size(); ++entry) {
            block(term - first, column.patients[entry]) = column.valueAt(entry) * weights[column.patients[entry]];
        }
    }
}

void SparseTerms::multiply(Eigen::Index first, const Block& block, Eigen::MatrixXd& products) const {
    const Eigen::Index count = std::min(blockSize, terms() - first);
    for (Eigen::Index term = first; term < terms(); ++term) {
        const auto sums = columns_[static_cast<size_t>(term)].sumOf<BlockRow>(
            BlockRow::Zero(), [&block](Eigen::Index place) -> BlockRow { return block.col(place); });
        products.row(term).segment(first, count) = sums.head(count).transpose();
    }
}

} // namespace evenhand
