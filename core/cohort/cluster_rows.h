#pragma once

#include "core/population/cohort.h"
#include "core/study/study.h"
#include "core/tables/table.h"

namespace evenhand {

/// A file's rows, grouped into the clusters that were or will be randomized.
struct ClusterRows {
    Names names;       ///< In order of first appearance.
    Strata ofRow;      ///< By the cohort's rows.
    Indices firstRows; ///< Of each cluster.
    /// By factor, a sentence on where it first varies within a cluster.
    std::map<std::string, std::string> varyingFactors;

    /// The clusters as units. Each has its first row's levels, and the means of its rows' covariates.
    Cohort asUnits(const Cohort& cohort) const;
};

/// With no `column`, each row is a cluster. Throws an InputError at a row with no cluster, or in a second arm.
ClusterRows clusterRowsOf(const Table& table, const Cohort& cohort, const FilePopulation& file,
                          const std::string& column);

/// Throws an InputError at `place` if one of the factors is among those that vary.
void requireClusterFactors(const std::map<std::string, std::string>& varyingFactors, const Names& factors,
                           const std::string& place);

/// Each cluster's mean of the values that are numbers. A cluster whose values are all equal gets exactly that value.
Numbers meansByCluster(const Strata& clusters, const Numbers& values);

/// Adds the columns of the second file that the table lacks. Throws an InputError at a row that has no match.
Table withLookedUpColumns(Table table, const Lookup& lookup, const Cancellation& cancellation);

} // namespace evenhand
