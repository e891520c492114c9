#include "core/cohort/cluster_rows.h"

#include "core/base/distributions.h"
#include "core/base/files.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

ClusterRows groupedBy(const Column& column, const Table& table, const Cohort& cohort) {
    ClusterRows clusters;
    const Categories values = categoriesOf(column, cohort.tableRows);
    std::vector<std::optional<std::uint32_t>> clusterOfValue(values.labels.size());
    for (std::uint32_t row = 0; row < cohort.size; ++row) {
        if (column.isMissingIn(cohort.tableRows[row])) {
            throw InputError(table.placeOfCell(cohort.tableRows[row], column),
                             "This row has no cluster. Fill it in, or remove the row.");
        }
        std::optional<std::uint32_t>& cluster = clusterOfValue[values.ofRow[row]];
        if (!cluster) {
            cluster = static_cast<std::uint32_t>(clusters.ofRow.count++);
            clusters.firstRows.push_back(row);
            clusters.names.push_back(values.labels[values.ofRow[row]]);
        }
        clusters.ofRow.ofPatient.push_back(*cluster);
        if (const size_t first = clusters.firstRows[*cluster]; cohort.arms[first] != cohort.arms[row]) {
            throw InputError(table.placeOfCell(cohort.tableRows[row], column),
                             fmt::format("The cluster {} is in another arm on line {}. A cluster has one arm. Correct "
                                         "the arm, or give clusters that share a name their own names.",
                                         inQuotes(clusters.names[*cluster]), cohort.lines[first]));
        }
    }
    return clusters;
}

} // namespace

Cohort ClusterRows::asUnits(const Cohort& cohort) const {
    Cohort units = cohort;
    units.size = firstRows.size();
    units.tableRows = valuesAt(cohort.tableRows, firstRows);
    units.lines = valuesAt(cohort.lines, firstRows);
    units.strata = singleStratum(units.size);
    units.arms = valuesAt(cohort.arms, firstRows);
    units.outcomes = {};
    for (FactorColumn& factor : units.factors) {
        factor.levels = valuesAt(factor.levels, firstRows);
    }
    for (Numbers& values : units.covariates) {
        values = meansByCluster(ofRow, values);
    }
    return units;
}

ClusterRows clusterRowsOf(const Table& table, const Cohort& cohort, const FilePopulation& file,
                          const std::string& column) {
    if (column.empty()) {
        ClusterRows rows{.ofRow = {cohort.size, firstIndices(cohort.size)}, .firstRows = firstIndices(cohort.size)};
        for (const std::uint32_t line : cohort.lines) {
            rows.names.push_back(fmt::format("line {}", line));
        }
        return rows;
    }
    ClusterRows clusters = groupedBy(table.column(column, "clusters.column"), table, cohort);
    for (size_t factor = 0; factor < cohort.factors.size(); ++factor) {
        const std::vector<Level>& levels = cohort.factors[factor].levels;
        const std::string& name = file.factors[factor].name;
        for (size_t row = 0; row < cohort.size && !clusters.varyingFactors.contains(name); ++row) {
            const size_t cluster = clusters.ofRow.ofPatient[row];
            if (const size_t first = clusters.firstRows[cluster]; levels[row] != levels[first]) {
                clusters.varyingFactors[name] =
                    fmt::format("{} varies within the cluster {}, on lines {} and {}.", inQuotes(name),
                                inQuotes(clusters.names[cluster]), cohort.lines[first], cohort.lines[row]);
            }
        }
    }
    return clusters;
}

void requireClusterFactors(const std::map<std::string, std::string>& varyingFactors, const Names& factors,
                           const std::string& place) {
    for (const std::string& factor : factors) {
        if (varyingFactors.contains(factor)) {
            throw InputError(
                place,
                varyingFactors.at(factor) +
                    " Only a factor of the whole cluster can be used here. Correct the file, or leave the factor out.");
        }
    }
}

Numbers meansByCluster(const Strata& clusters, const Numbers& values) {
    Numbers means(clusters.count, notANumber);
    Numbers counts(clusters.count, 0);
    for (size_t row = 0; row < values.size(); ++row) {
        if (const size_t cluster = clusters.ofPatient[row]; !std::isnan(values[row])) {
            ++counts[cluster];
            means[cluster] =
                counts[cluster] == 1 ? values[row] : means[cluster] + (values[row] - means[cluster]) / counts[cluster];
        }
    }
    return means;
}

Table withLookedUpColumns(Table table, const Lookup& lookup, const Cancellation& cancellation) {
    const Table second = readTable(lookup.file, {.sheet = lookup.sheet}, stoppedBy(cancellation));
    const Column& secondKeys = second.column(lookup.key.empty() ? lookup.by : lookup.key, "population.lookup.key");
    std::map<std::string, std::uint32_t> rowOfKey;
    for (std::uint32_t row = 0; row < second.rows(); ++row) {
        rowOfKey.try_emplace(levelKey(secondKeys.cell(row)), row);
    }
    const Column& keys = table.column(lookup.by, "population.lookup.by");
    Indices matches;
    for (size_t row = 0; row < table.rows(); ++row) {
        const auto match = rowOfKey.find(levelKey(keys.cell(row)));
        if (match == rowOfKey.end()) {
            throw InputError(
                table.placeOfCell(row, keys),
                fmt::format("{} is not in {}, which gives the other columns. Use the same names in both files.",
                            inQuotes(keys.cell(row)), fileNameOf(second.path)));
        }
        matches.push_back(match->second);
    }
    Names added;
    for (Column column : second.columns) {
        if (!matchesAny(column.name, namesOf(table.columns))) {
            column.codes = valuesAt(column.codes, matches);
            column.continuesMerge.clear();
            added.push_back(column.name);
            table.columns.push_back(std::move(column));
        }
    }
    if (!added.empty()) {
        table.notes.push_back(fmt::format("{} gives {}.", fileNameOf(second.path), quotedList(added)));
    }
    return table;
}

} // namespace evenhand
