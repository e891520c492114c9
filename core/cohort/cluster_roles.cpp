#include "core/cohort/cluster_roles.h"

#include "core/base/problem.h"
#include "core/cohort/column_roles.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"

#include <algorithm>

namespace evenhand {
namespace {

bool holdsNumbers(const Column& column) {
    return std::ranges::all_of(distinctValuesOf(column), [](const std::string& value) { return looksNumeric(value); });
}

bool lacksVariables(const Table& table, const FilePopulation& planning) {
    Names columns = planning.covariates;
    for (const FileFactor& factor : planning.factors) {
        std::ranges::move(namesOf(factor.columns()), std::back_inserter(columns));
    }
    return !std::ranges::all_of(
        columns, [own = namesOf(table.columns)](const std::string& name) { return matchesAny(name, own); });
}

} // namespace

std::string proposeClusterColumn(const Table& table) {
    for (const Column& column : table.columns) {
        // A measurement can differ in every row too, but it seldom comes first.
        if (distinctValuesOf(column).size() == table.rows() &&
            (&column == &table.columns.front() || !holdsNumbers(column))) {
            return column.name;
        }
    }
    return {};
}

FilePopulation proposeClusterVariables(const Table& table, const std::string& clusterColumn) {
    FilePopulation roles{.file = table.path};
    for (const Column& column : table.columns) {
        const size_t values = distinctValuesOf(column).size();
        if (column.name == clusterColumn || values < 2) {
            continue;
        }
        if (values > 2 && holdsNumbers(column)) {
            roles.covariates.push_back(column.name);
        } else if (2 * values <= table.rows()) {
            roles.factors.push_back({column.name});
        }
    }
    return roles;
}

FilePopulation rolesOfClusterPatients(const Study& planned, const Table& table, const std::string& clusterColumn) {
    const FilePopulation proposed = proposeRoles(table);
    FilePopulation roles{.file = table.path, .response = proposed.response, .treatment = proposed.treatment};
    if (const Names arms = armNames(planned); roles.treatment) {
        const Names values = distinctValuesOf(table.column(roles.treatment->column, ""));
        if (std::ranges::all_of(arms, [&values](const std::string& arm) { return matchesAny(arm, values); })) {
            roles.treatment->arms = arms;
        }
    }
    const auto* planning = std::get_if<FilePopulation>(&planned.population);
    if (!planning) {
        return roles;
    }
    roles.factors = planning->factors;
    roles.covariates = planning->covariates;
    if (!lacksVariables(table, *planning)) {
        return roles;
    }
    Lookup lookup = planning->lookup.value_or(Lookup{planning->file, planning->sheet, planned.clusters->column});
    const std::string key = lookup.key.empty() ? lookup.by : lookup.key;
    if (key.empty()) {
        throw InputError("clusters.column",
                         "These patients lack the clusters' variables, and no column of the planning file names the "
                         "clusters. Add those variables to the patients' file.");
    }
    roles.lookup = {lookup.file, lookup.sheet, clusterColumn, key == clusterColumn ? "" : key};
    return roles;
}

} // namespace evenhand
