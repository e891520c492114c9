#include "core/cohort/file_factors.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/cohort/row_selection.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/cohort_fit.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr size_t mostUsualLevels = 10;

/// Many numbers, or a few of which some have decimals.
bool looksLikeMeasurement(const Names& levels, DecimalMark decimal) {
    constexpr size_t mostUsualFractions = 5;
    bool hasFractions = false;
    for (std::string level : levels) {
        if (decimal != DecimalMark::Point) {
            std::ranges::replace(level, ',', '.');
        }
        const std::optional<double> number = parseNumber(matchKey(level));
        hasFractions = hasFractions || (number && *number != std::floor(*number));
    }
    return levels.size() > (hasFractions ? mostUsualFractions : mostUsualLevels) &&
           (hasFractions || parseNumber(matchKey(levels.back())));
}

FactorColumn cutAt(const Numbers& values, const Numbers& cuts) {
    FactorColumn column{cuts.size() + 1};
    for (const double value : values) {
        column.levels.push_back(static_cast<Level>(std::ranges::upper_bound(cuts, value) - cuts.begin()));
    }
    return column;
}

/// A merged level stands where its first member stood.
NamedLevels withMerges(NamedLevels levels, const FileFactor& factor, const std::string& place) {
    Names becomes = levels.names;
    for (const MergedLevel& merged : factor.merges) {
        for (const std::string& member : merged.members) {
            const std::optional<size_t> found = positionOfLevel(levels.names, member);
            if (!found) {
                throw InputError(place + ".merge",
                                 fmt::format("{} has no level {} among the rows in use. {}", inQuotes(factor.name),
                                             inQuotes(member), suggestion(member, levels.names)));
            }
            becomes[*found] = merged.name;
        }
    }
    Names names;
    std::ranges::copy_if(becomes, std::back_inserter(names),
                         [&names](const std::string& name) { return !contains(names, name); });
    const std::vector<size_t> positions = factorSetOf(becomes, names);
    std::ranges::for_each(levels.column.levels,
                          [&positions](Level& level) { level = static_cast<Level>(positions[level]); });
    return {{names.size(), std::move(levels.column.levels)}, names};
}

NamedLevels combinationsOf(const std::vector<NamedLevels>& parts, const std::string& name, const std::string& place) {
    Strata strata = singleStratum(parts.front().column.levels.size());
    for (const NamedLevels& part : parts) {
        strata = refine(strata, part.column);
    }
    if (strata.count > limits::levels) {
        throw InputError(
            place,
            fmt::format("{} has {} combinations, and the most is {}. Combine fewer factors, or make a risk score.",
                        inQuotes(name), strata.count, limits::levels));
    }
    // Each row's levels, as a key that sorts by the first part, then the second.
    std::map<std::vector<Level>, size_t> ordered;
    std::vector<bool> seen(strata.count);
    for (size_t row = 0; row < strata.ofPatient.size(); ++row) {
        if (!seen[strata.ofPatient[row]]) {
            seen[strata.ofPatient[row]] = true;
            std::vector<Level> key;
            std::ranges::transform(parts, std::back_inserter(key),
                                   [row](const NamedLevels& part) { return part.column.levels[row]; });
            ordered[key] = strata.ofPatient[row];
        }
    }
    Names names;
    std::vector<Level> levelOfStratum(strata.count);
    for (const auto& [key, stratum] : ordered) {
        levelOfStratum[stratum] = static_cast<Level>(names.size());
        std::string& label = names.emplace_back();
        for (size_t part = 0; part < parts.size(); ++part) {
            label += (part > 0 ? " / " : "") + parts[part].names[key[part]];
        }
    }
    return {{names.size(), valuesAt(levelOfStratum, strata.ofPatient)}, names};
}

/// Equal scores stay together, so each cut goes to the change of score that is nearest its quantile.
Numbers cutsIntoGroups(Numbers scores, size_t groups) {
    std::ranges::sort(scores);
    Numbers cuts;
    for (size_t group = 1; group < groups; ++group) {
        const auto wanted = scores.begin() + static_cast<std::ptrdiff_t>(group * scores.size() / groups);
        const auto [below, above] = std::equal_range(scores.begin(), scores.end(), *wanted);
        const bool cutsAbove = below == scores.begin() || (above != scores.end() && above - wanted < wanted - below);
        if (const auto cut = cutsAbove ? above : below; cut != scores.end() && (cuts.empty() || *cut > cuts.back())) {
            cuts.push_back(*cut);
        }
    }
    return cuts;
}

/// The first two labels such as "EU" and "EU.", if there are any.
Names differingByPunctuation(const Names& labels) {
    for (const std::string& label : labels) {
        const std::string bare = label.substr(0, label.find_last_not_of(".,;") + 1);
        if (bare != label && contains(labels, bare)) {
            return {bare, label};
        }
    }
    return {};
}

/// The positions in `rows` of `some`, which are among them and in the same order.
Indices positionsAmong(const Rows& rows, const Rows& some) {
    Indices positions;
    for (std::uint32_t position = 0; positions.size() < some.size(); ++position) {
        if (rows[position] == some[positions.size()]) {
            positions.push_back(position);
        }
    }
    return positions;
}

/// Extends levels that were read at some positions to all rows. The others get one more level.
NamedLevels withMissingLevel(NamedLevels levels, const Indices& positions, size_t rows) {
    FactorColumn all{levels.names.size() + 1, std::vector(rows, static_cast<Level>(levels.names.size()))};
    for (size_t i = 0; i < positions.size(); ++i) {
        all.levels[positions[i]] = levels.column.levels[i];
    }
    levels.column = std::move(all);
    levels.names.emplace_back(missingLevelName);
    return levels;
}

} // namespace

NamedLevels FactorReader::categories(const std::string& name, const Rows& among, const std::string& place) const {
    Categories found = categoriesOf(table.column(name, place), among);
    if (found.labels.size() > limits::levels) {
        throw InputError(place, fmt::format("{} has {} different values, and the most is {}. Cut it into groups.",
                                            inQuotes(name), found.labels.size(), limits::levels));
    }
    if (found.mergedSpellings) {
        cohort.notes.push_back(
            fmt::format("In {}, values that differ only in letter case, spacing or zeros at the end are one level.",
                        inQuotes(name)));
    }
    for (const Names& pair : {found.equalNumbers, differingByPunctuation(found.labels)}) {
        if (!pair.empty()) {
            cohort.notes.push_back(
                fmt::format("In {}, {} and {} are different levels. If they mean the same, merge them.", inQuotes(name),
                            inQuotes(pair[0]), inQuotes(pair[1])));
        }
    }
    return {{found.labels.size(), {found.ofRow.begin(), found.ofRow.end()}}, std::move(found.labels)};
}

NamedLevels FactorReader::fromColumn(const FileFactor& factor, const std::string& place) const {
    const Column& column = table.column(factor.name, place);
    Rows present = rows;
    std::erase_if(present, [&](size_t row) { return column.isMissingIn(row); });
    NamedLevels levels =
        factor.cuts.empty()
            ? categories(factor.name, present, place)
            : NamedLevels{cutAt(numbersOf(table, column, present, decimal), factor.cuts), cutLabels(factor.cuts)};
    if (factor.cuts.empty() && factor.merges.empty() && !factor.centre && looksLikeMeasurement(levels.names, decimal)) {
        cohort.notes.push_back(
            fmt::format("Warning: each of the {} values of {} is a level of its own, and a model fits them as "
                        "categories. If it is a measurement, make it a numeric covariate, or give it cuts.",
                        levels.names.size(), inQuotes(factor.name)));
    }
    if (present.size() < rows.size()) {
        return withMissingLevel(std::move(levels), positionsAmong(rows, present), rows.size());
    }
    return levels;
}

NamedLevels FactorReader::riskGroups(const FileFactor& factor, const std::vector<NamedLevels>& parts) const {
    Cohort scored{.size = cohort.size,
                  .strata = cohort.strata,
                  .armCount = cohort.armCount,
                  .armNames = cohort.armNames,
                  .arms = cohort.arms,
                  .outcomes = cohort.outcomes};
    std::ranges::transform(parts, std::back_inserter(scored.factors), &NamedLevels::column);
    const CohortFit fit = fitCohort(scored, *outcome, namesOf(factor.parts), {});
    Numbers risks(cohort.size, 0);
    for (size_t part = 0; part < parts.size(); ++part) {
        for (size_t row = 0; row < risks.size(); ++row) {
            risks[row] -= outcome->benefitOf(fit.levelEffects[part][parts[part].column.levels[row]]);
        }
    }
    NamedLevels groups{cutAt(risks, cutsIntoGroups(risks, static_cast<size_t>(*factor.riskGroups)))};
    while (groups.names.size() < groups.column.levelCount) {
        groups.names.push_back(fmt::format("risk {}", groups.names.size() + 1));
    }
    cohort.notes.insert(cohort.notes.end(), fit.notes.begin(), fit.notes.end());
    cohort.notes.push_back(
        fmt::format("{} has {}, {} first. It is fitted to these same patients, which flatters its strength a little.",
                    inQuotes(factor.name), counted(groups.names.size(), "group"), outcome->bestRiskGroup));
    return groups;
}

NamedLevels FactorReader::readWithGaps(const FileFactor& factor, const std::string& place) const {
    const Rows complete = rowsThatHave(table, factor, rows, place);
    if (complete.size() == rows.size()) {
        return read(factor, place);
    }
    const Indices positions = positionsAmong(rows, complete);
    NamedLevels levels;
    if (!complete.empty()) {
        Cohort part{.size = complete.size(),
                    .strata = refine(singleStratum(complete.size()),
                                     Strata{cohort.strata.count, valuesAt(cohort.strata.ofPatient, positions)}),
                    .armCount = cohort.armCount,
                    .armNames = cohort.armNames,
                    .arms = valuesAt(cohort.arms, positions),
                    .outcomes = cohort.outcomes.subset(positions)};
        levels = FactorReader{table, complete, decimal, outcome, part}.read(factor, place);
        cohort.notes.insert(cohort.notes.end(), part.notes.begin(), part.notes.end());
    }
    levels.missingLevel = static_cast<Level>(levels.names.size());
    return withMissingLevel(std::move(levels), positions, rows.size());
}

NamedLevels FactorReader::read(const FileFactor& factor, const std::string& place) const {
    std::vector<NamedLevels> parts;
    parts.reserve(factor.parts.size());
    for (const FileFactor& part : factor.parts) {
        parts.push_back(read(part, placeOf(place + ".combine", parts.size())));
    }
    return withMerges(parts.empty()
                          ? fromColumn(factor, place)
                          : (factor.riskGroups ? riskGroups(factor, parts) : combinationsOf(parts, factor.name, place)),
                      factor, place);
}

} // namespace evenhand
