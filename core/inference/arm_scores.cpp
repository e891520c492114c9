#include "core/inference/arm_scores.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {

namespace {

/// A variance below this share of its uncorrected value counts as 0.
constexpr double negligibleVarianceShare = 1e-9;
/// In events. Where a fit predicts an arm's outcomes perfectly, it stops with less than this left of their variance.
/// Without this limit, such an arm would add a degree of freedom to the test of all arms.
constexpr double negligibleVariance = 1e-7;
/// Above this share, rounding cannot change a statistic's seventh digit.
constexpr double safeVarianceShare = 1e-5;

double dot(const Numbers& one, const Numbers& other) {
    return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

/// Eliminates the arms one by one, with `last` at the end. The sums are the scores, the variances and then the columns.
ScoreSummary summaryOf(const ArmSums& sums, size_t columns, size_t last) {
    constexpr size_t most = mostArmsInLanes - 1;
    const size_t count = sums.arms() - 1;
    std::array<size_t, most> arms{1, 2, 3};
    std::swap(arms[last - 1], arms[count - 1]);
    std::array<double, most> scores{};
    std::array<std::array<double, most>, most> covariance{};
    for (size_t row = 0; row < count; ++row) {
        scores[row] = sums.sum(0, arms[row]);
        for (size_t other = 0; other <= row; ++other) {
            double value = (other == row ? sums.sum(1, arms[row]) : 0) - sums.product(arms[row], arms[other]);
            for (size_t column = 2; column < 2 + columns; ++column) {
                value -= sums.sum(column, arms[row]) * sums.sum(column, arms[other]);
            }
            covariance[row][other] = value;
        }
    }
    double chiSquared = 0;
    for (size_t pivot = 0; pivot < count; ++pivot) {
        if (!(covariance[pivot][pivot] >
              std::max(safeVarianceShare * sums.sum(1, arms[pivot]), 2 * negligibleVariance))) {
            return {};
        }
        const double inverse = 1 / covariance[pivot][pivot];
        chiSquared += scores[pivot] * scores[pivot] * inverse;
        for (size_t row = pivot + 1; row < count; ++row) {
            scores[row] -= covariance[row][pivot] * inverse * scores[pivot];
            for (size_t other = pivot + 1; other <= row; ++other) {
                covariance[row][other] -= covariance[row][pivot] * inverse * covariance[other][pivot];
            }
        }
    }
    return {chiSquared, scores[count - 1] / std::sqrt(covariance[count - 1][count - 1])};
}

} // namespace

void ArmScores::centreWithin(const Strata& strata, const Numbers& values, const Numbers& weights) {
    const Indices order = sortedByKey(firstIndices(values.size()), strata.ofPatient, strata.count);
    for (size_t i = 0; i < order.size(); ++i) {
        const std::uint32_t stratum = strata.ofPatient[order[i]];
        const bool isFirst = i == 0 || strata.ofPatient[order[i - 1]] != stratum;
        const bool isLast = i + 1 == order.size() || strata.ofPatient[order[i + 1]] != stratum;
        running.push_back({order[i], isFirst, values[order[i]], isLast ? weights[stratum] : 0});
    }
}

Numbers ArmScores::times(const Numbers& values) const {
    Numbers product(values.size());
    std::ranges::transform(variances, values, product.begin(), std::multiplies());
    Numbers weightedSums;
    weightedSums.reserve(running.size());
    double sum = 0;
    for (const RunningStep& step : running) {
        sum = (step.restarts ? 0 : sum) + step.value * values[step.patient];
        weightedSums.push_back(step.weight * sum);
    }
    double fromHereOn = 0;
    for (size_t i = running.size(); i-- > 0;) {
        fromHereOn += weightedSums[i];
        product[running[i].patient] -= running[i].value * fromHereOn;
        fromHereOn = running[i].restarts ? 0 : fromHereOn;
    }
    return product;
}

/// The terms are made orthonormal under the covariance, by the method of Gram and Schmidt.
void ArmScores::allowFor(const ModelTerms& terms, const ModelFit& fit) {
    std::vector<Numbers> directions;
    for (size_t term = 0; term < terms.terms(); ++term) {
        if (fit.coefficients[term].state == CoefficientState::Dropped) {
            continue;
        }
        Numbers direction = terms.term(term);
        double uncorrected = 0;
        for (size_t patient = 0; patient < direction.size(); ++patient) {
            uncorrected += variances[patient] * direction[patient] * direction[patient];
        }
        for (size_t earlier = 0; earlier < directions.size(); ++earlier) {
            const double part = dot(columns[earlier], direction);
            for (size_t patient = 0; patient < direction.size(); ++patient) {
                direction[patient] -= part * directions[earlier][patient];
            }
        }
        Numbers column = times(direction);
        // An unbounded term has no information left, and takes none from the arms.
        if (const double variance = dot(column, direction); variance > 1e-13 * uncorrected) {
            const double scale = 1 / std::sqrt(variance);
            for (size_t patient = 0; patient < direction.size(); ++patient) {
                direction[patient] *= scale;
                column[patient] *= scale;
            }
            directions.push_back(std::move(direction));
            columns.push_back(std::move(column));
        }
    }
}

TestResult ArmScores::testOf(const Arms& arms, size_t armCount) const {
    const size_t count = armCount - 1;
    const auto sumsOf = [&](const Numbers& values) {
        Numbers sums(armCount, 0);
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            sums[arms[patient]] += values[patient];
        }
        return sums;
    };
    Numbers covariance(count * count, 0);
    const auto subtractProducts = [&](const Numbers& sums, double weight) {
        for (size_t row = 0; row < count; ++row) {
            for (size_t other = 0; other < count; ++other) {
                covariance[row * count + other] -= weight * sums[row + 1] * sums[other + 1];
            }
        }
    };
    Numbers runningSums(armCount, 0);
    for (const RunningStep& step : running) {
        if (step.restarts) {
            std::ranges::fill(runningSums, 0);
        }
        runningSums[arms[step.patient]] += step.value;
        if (step.weight != 0) {
            subtractProducts(runningSums, step.weight);
        }
    }
    for (const Numbers& column : columns) {
        subtractProducts(sumsOf(column), 1);
    }
    const Numbers uncorrected = sumsOf(variances);
    double largestShare = 0;
    for (size_t row = 0; row < count; ++row) {
        covariance[row * count + row] += uncorrected[row + 1];
        largestShare = std::fmax(largestShare, covariance[row * count + row] / uncorrected[row + 1]);
    }
    const Numbers sums = sumsOf(scores);
    if (largestShare <= negligibleVarianceShare) {
        return {};
    }
    return resultOfScores({sums.begin() + 1, sums.end()}, covariance, negligibleVariance);
}

SumForm ArmScores::sumForm(size_t arm, std::function<double(const ScoreSummary&)> statisticOf) const {
    SumForm form{.running = running};
    form.addSum(scores);
    form.addSum(variances);
    for (const Numbers& column : columns) {
        form.addSum(column);
    }
    form.statisticOf = [arm, count = columns.size(), statisticOf = std::move(statisticOf)](const ArmSums& sums) {
        return statisticOf(summaryOf(sums, count, arm));
    };
    return form;
}

SumForm ArmScores::sumForm(size_t armCount) const {
    return sumForm(1,
                   [armCount](const ScoreSummary& summary) { return armCount == 2 ? summary.z : summary.chiSquared; });
}

} // namespace evenhand
