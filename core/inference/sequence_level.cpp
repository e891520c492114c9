#include "core/inference/sequence_level.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace evenhand {
namespace {

constexpr double negligibleWeight = 1e-12;
constexpr size_t mostPatientsForLevels = 1000;
constexpr double mostNoncentrality = 1000;

/// The Poisson probabilities that matter, from the count `first` on.
struct PoissonWeights {
    size_t first = 0;
    Numbers weights;

    explicit PoissonWeights(double mean) : first(static_cast<size_t>(mean)) {
        const double atMode =
            mean > 0 ? std::exp(std::floor(mean) * std::log(mean) - mean - logGamma(std::floor(mean) + 1)) : 1;
        weights.reserve(64);
        for (weights = {atMode}; first > 0 && weights.back() > negligibleWeight; --first) {
            weights.push_back(weights.back() * static_cast<double>(first) / mean);
        }
        std::ranges::reverse(weights);
        while (weights.back() > negligibleWeight) {
            weights.push_back(weights.back() * mean / static_cast<double>(first + weights.size()));
        }
    }
};

} // namespace

/// The doubly non-central t is a Poisson(λ/2) mixture of non-central t's with ν + 2j degrees of freedom, and the tail
/// of each is a series in δ of incomplete beta functions. All take the same argument c²/(c² + ν), whatever δ and λ
/// are. So each is computed once and kept, which is hundreds of times quicker than calling the non-central t.
class RejectionSeries {
public:
    RejectionSeries(double df, double tail) : df_(df), x_(1 / (1 + df / std::pow(tQuantile(tail, df), 2))) {}

    double rejection(double delta, double lambda, int sides) {
        const PoissonWeights ofDelta(delta * delta / 2);
        const PoissonWeights ofLambda(lambda / 2);
        double even = 0;
        double odd = 0;
        for (size_t k = 0; k < ofDelta.weights.size(); ++k) {
            const size_t i = ofDelta.first + k;
            even += ofDelta.weights[k] * mixedTail(2 * i, ofLambda);
            if (sides == 1) {
                const auto half = static_cast<double>(i);
                odd += ofDelta.weights[k] * std::exp(logGamma(half + 1) - logGamma(half + 1.5)) *
                       mixedTail(2 * i + 1, ofLambda);
            }
        }
        return sides == 2 ? even : std::max((even + odd * delta / std::numbers::sqrt2) / 2, 0.0);
    }

private:
    double mixedTail(size_t power, const PoissonWeights& ofLambda) {
        tails_.resize(std::max(tails_.size(), power + 1));
        Numbers& row = tails_[power];
        row.resize(std::max(row.size(), ofLambda.first + ofLambda.weights.size()), notANumber);
        double sum = 0;
        for (size_t k = 0; k < ofLambda.weights.size(); ++k) {
            double& tail = row[ofLambda.first + k];
            if (std::isnan(tail)) {
                tail =
                    betaTail(x_, static_cast<double>(power + 1) / 2, df_ / 2 + static_cast<double>(ofLambda.first + k));
            }
            sum += ofLambda.weights[k] * tail;
        }
        return sum;
    }

    double df_;
    double x_;
    std::vector<Numbers> tails_; ///< By the power of δ, then by j.
};

double LevelCalculator::doublyNoncentralRejection(size_t n, double delta, double lambda, double alpha, int sides) {
    std::shared_ptr<RejectionSeries>& series = kept_[{n, alpha / sides}];
    if (!series) {
        series = std::make_shared<RejectionSeries>(static_cast<double>(n) - 2, alpha / sides);
    }
    return series->rejection(delta, lambda, sides);
}

double LevelCalculator::sequenceLevel(const Arms& arms, const Numbers& shifts, double sd, const AnalysisSetup& test) {
    std::array<double, 2> sizes{};
    std::array<double, 2> sums{};
    double squares = 0;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const double shift = shifts[patient] / sd;
        ++sizes[arms[patient]];
        sums[arms[patient]] += shift;
        squares += shift * shift;
    }
    if (sizes[0] == 0 || sizes[1] == 0 || arms.size() < 3) {
        return 0;
    }
    const double delta =
        std::sqrt(sizes[0] * sizes[1] / (sizes[0] + sizes[1])) * (sums[1] / sizes[1] - sums[0] / sizes[0]);
    const double lambda = squares - sums[0] * sums[0] / sizes[0] - sums[1] * sums[1] / sizes[1];
    return doublyNoncentralRejection(arms.size(), delta, std::max(lambda, 0.0), test.alpha, test.sides);
}

bool keepsLevel(double level, const AnalysisSetup& test) {
    return level <= test.alpha + 1e-9;
}

bool isAffordable(const Biases& biases, const Numbers& unitTrend, double sd) {
    double bound = 0;
    for (const double unit : unitTrend) {
        bound += std::pow((std::abs(biases.selection) + std::abs(biases.trend * unit)) / sd, 2);
    }
    return unitTrend.size() <= mostPatientsForLevels && bound <= mostNoncentrality;
}

} // namespace evenhand
