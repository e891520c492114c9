#pragma once

#include "core/study/study.h"
#include "core/tables/table.h"

/// First guesses at the columns of a cluster trial's files, for the user to confirm.
namespace evenhand {

/// In a table with one row per cluster, the column that names them. Empty if there is none.
std::string proposeClusterColumn(const Table& table);

/// Every other column that can be balanced: numbers as covariates, and those with few values as factors.
FilePopulation proposeClusterVariables(const Table& table, const std::string& clusterColumn);

/// The roles of the patients' file of a planned cluster trial. `clusterColumn` is that file's own.
/// The clusters keep their variables, which come from the planning file if this table lacks them.
FilePopulation rolesOfClusterPatients(const Study& planned, const Table& table, const std::string& clusterColumn);

} // namespace evenhand
