#pragma once

#include "core/base/names.h"

#include <optional>

namespace evenhand {

/// A trial that randomizes whole practices, schools or wards. Its population then describes clusters, a scenario's n
/// counts them, and whatever allocates or balances patients works on them.
struct Clusters {
    std::string column;         ///< In a file, it names each row's cluster.
    std::optional<double> size; ///< The mean number of patients.
    double sizeCv = 0;
    std::string sizeFrom; ///< A covariate that holds each cluster's size.
    std::optional<double> icc;
    Names prognostic;
    double explained = 0; ///< The share of the variance between clusters that the prognostic variables explain.
    bool operator==(const Clusters&) const = default;
};

} // namespace evenhand
