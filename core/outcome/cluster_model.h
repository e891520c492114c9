#pragma once

#include "core/base/standardizing.h"
#include "core/outcome/outcome_kind.h"

namespace evenhand {

/// The patients of each cluster: from a covariate, or else from a file's rows, or else gamma distributed.
struct ClusterSizes {
    double mean = 1;
    double cv = 0;
    std::optional<size_t> covariate;
    Numbers byRow;
};

/// The outcomes of a cluster trial, as each cluster's size, mean and scatter. So their cost does not grow with the
/// patients.
class ClusterModel {
public:
    struct Parameters {
        double control = 1; ///< The control arm's rate or, for a measurement, its SD.
        double icc = 0;
        double explained = 0;
        Variables prognostic;
        ClusterSizes sizes;
    };

    /// The prognostic variables are standardized over `clusters`. Throws an InputError if their sum does not vary.
    ClusterModel(const OutcomeKind& kind, Parameters parameters, const Patients& clusters);

    const Parameters& parameters() const { return parameters_; }
    /// 1 + ((1 + cv²)·size − 1)·icc
    double designEffect() const;

    /// The effect between patients of one cluster that gives this effect over all patients.
    double effectWithinClusters(double overall) const;
    /// The rate over all patients of an arm with this effect over all patients. Only for a binary outcome.
    double rateAt(double overall) const;

    /// Its effects are those within clusters. It refers to this object.
    LatentOutcomes draw(const Patients& clusters, std::uint64_t seed, std::uint64_t trial) const;

private:
    Numbers scoresOf(const Patients& clusters) const;

    const OutcomeKind& kind_;
    Parameters parameters_;
    std::vector<Spread> spreads_; ///< Of the prognostic factors, and then the covariates.
    Spread scoreSpread_;
    double intercept_ = 0;
    double betweenSd_ = 0; ///< On the scale of the mean or the log odds.
};

} // namespace evenhand
