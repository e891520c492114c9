#include "core/outcome/cluster_model.h"

#include "core/base/distributions.h"
#include "core/base/problem.h"
#include "core/base/random_stream.h"
#include "core/base/solvers.h"

namespace evenhand {
namespace {

/// The mean of p to this power, where the log odds are normal.
double momentOfRate(double intercept, double sd, int power) {
    constexpr int stepsEachWay = 400;
    constexpr double step = 0.02;
    double sum = 0;
    for (int point = -stepsEachWay; point <= stepsEachWay; ++point) {
        const double rate = inverseLogit(intercept + sd * point * step);
        sum += step * normalDensity(point * step) * (power == 1 ? rate : rate * rate);
    }
    return sum;
}

double interceptGiving(double rate, double sd) {
    const double reach = 40 + 8 * sd;
    return rootBetween([=](double intercept) { return momentOfRate(intercept, sd, 1) - rate; }, -reach, reach);
}

double logOddsSdGiving(double rate, double icc) {
    constexpr double largestSd = 40;
    const auto excess = [=](double sd) {
        return (momentOfRate(interceptGiving(rate, sd), sd, 2) - rate * rate) / (rate * (1 - rate)) - icc;
    };
    return icc == 0 ? 0 : rootBetween(excess, 0, largestSd);
}

/// Inversion, which takes the counts in order of their distance from the mode. So it needs about one SD of steps.
double binomialAt(double uniform, double size, double rate) {
    if (rate <= 0 || rate >= 1) {
        return rate <= 0 ? 0 : size;
    }
    const double odds = rate / (1 - rate);
    double low = std::min(std::floor((size + 1) * rate), size);
    double high = low;
    double atLow = std::exp(logGamma(size + 1) - logGamma(low + 1) - logGamma(size - low + 1) + low * std::log(rate) +
                            (size - low) * std::log1p(-rate));
    double atHigh = atLow;
    double left = uniform - atLow;
    while (left > 0 && atLow + atHigh > 0) {
        atHigh *= odds * (size - high) / (high + 1);
        high = std::min(high + 1, size);
        left -= atHigh;
        if (left <= 0) {
            return high;
        }
        atLow *= low / (odds * (size - low + 1));
        low = std::max(low - 1, 0.0);
        left -= atLow;
    }
    return low;
}

std::vector<Numbers> columnsOf(const Patients& clusters, const Variables& variables) {
    std::vector<Numbers> columns;
    for (const size_t factor : variables.factors) {
        columns.emplace_back(clusters.factors[factor].levels.begin(), clusters.factors[factor].levels.end());
    }
    for (const size_t covariate : variables.covariates) {
        columns.push_back(clusters.covariates[covariate]);
    }
    return columns;
}

double drawSize(const ClusterSizes& sizes, const Patients& clusters, size_t cluster, RandomStream& stream) {
    double size = sizes.mean;
    if (sizes.covariate) {
        size = clusters.covariates[*sizes.covariate][cluster];
    } else if (!sizes.byRow.empty()) {
        size = sizes.byRow[clusters.row[cluster]];
    } else if (const double spread = sizes.cv * sizes.cv; spread > 0) {
        size *= spread * stream.gamma(1 / spread);
    }
    return std::max(std::round(size), 1.0);
}

} // namespace

ClusterModel::ClusterModel(const OutcomeKind& kind, Parameters parameters, const Patients& clusters)
    : kind_(kind), parameters_(std::move(parameters)) {
    for (const Numbers& column : columnsOf(clusters, parameters_.prognostic)) {
        spreads_.push_back(meanAndSdOf(column));
    }
    scoreSpread_ = meanAndSdOf(scoresOf(clusters));
    if (parameters_.explained > 0 && !(scoreSpread_.sd > 1e-9)) {
        throw InputError("clusters.prognostic", "These variables are the same in all clusters, or cancel each other. "
                                                "So they can explain nothing. Choose others.");
    }
    if (kind.mean.isShare) {
        betweenSd_ = logOddsSdGiving(parameters_.control, parameters_.icc);
        intercept_ = interceptGiving(parameters_.control, betweenSd_);
    } else {
        betweenSd_ = parameters_.control * std::sqrt(parameters_.icc);
    }
}

double ClusterModel::designEffect() const {
    const ClusterSizes& sizes = parameters_.sizes;
    return 1 + ((1 + sizes.cv * sizes.cv) * sizes.mean - 1) * parameters_.icc;
}

double ClusterModel::rateAt(double overall) const {
    return inverseLogit(logit(parameters_.control) + std::log(overall));
}

double ClusterModel::effectWithinClusters(double overall) const {
    return kind_.mean.isShare && overall != 1 ? std::exp(interceptGiving(rateAt(overall), betweenSd_) - intercept_)
                                              : overall;
}

Numbers ClusterModel::scoresOf(const Patients& clusters) const {
    Numbers scores(clusters.size());
    const std::vector<Numbers> columns = columnsOf(clusters, parameters_.prognostic);
    for (size_t column = 0; column < columns.size(); ++column) {
        for (size_t cluster = 0; cluster < scores.size(); ++cluster) {
            scores[cluster] += spreads_[column].standardized(columns[column][cluster]);
        }
    }
    return scores;
}

LatentOutcomes ClusterModel::draw(const Patients& clusters, std::uint64_t seed, std::uint64_t trial) const {
    // Separate streams keep the clusters' effects the same when their sizes change, so that a sweep is smooth.
    RandomStream ofEffects({seed, "cluster effects"}, trial);
    RandomStream ofSizes({seed, "cluster sizes"}, trial);
    RandomStream ofScatter({seed, "cluster scatter"}, trial);
    const double withinVariance = parameters_.control * parameters_.control * (1 - parameters_.icc);
    Outcomes control{.response = scoresOf(clusters)};
    Numbers uniforms;
    for (size_t cluster = 0; cluster < clusters.size(); ++cluster) {
        const double size = control.sizes.emplace_back(drawSize(parameters_.sizes, clusters, cluster, ofSizes));
        double& latent = control.response[cluster];
        latent = intercept_ + betweenSd_ * (std::sqrt(parameters_.explained) * scoreSpread_.standardized(latent) +
                                            std::sqrt(1 - parameters_.explained) * ofEffects.normal());
        if (kind_.mean.isShare) {
            uniforms.push_back(ofEffects.uniform());
        } else {
            latent += std::sqrt(withinVariance / size) * ofEffects.normal();
            control.scatter.push_back(size > 1 ? 2 * withinVariance * ofScatter.gamma((size - 1) / 2) : 0);
        }
    }
    return [this, control, uniforms](const Arms& arms, const Numbers& effects, const Numbers& shifts) {
        Outcomes outcomes = control;
        for (size_t cluster = 0; cluster < arms.size(); ++cluster) {
            double& mean = outcomes.response[cluster];
            mean += kind_.onScale(effects[arms[cluster]]) + (shifts.empty() ? 0 : kind_.benefitSign * shifts[cluster]);
            if (kind_.mean.isShare) {
                const double size = outcomes.sizes[cluster];
                mean = binomialAt(uniforms[cluster], size, inverseLogit(mean)) / size;
                outcomes.scatter.push_back(size * mean * (1 - mean));
            }
        }
        return outcomes;
    };
}

} // namespace evenhand
