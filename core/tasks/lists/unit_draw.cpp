#include "core/tasks/lists/unit_draw.h"

#include "core/allocation/allocation.h"
#include "core/allocation/design_names.h"
#include "core/allocation/traits.h"
#include "core/allocation/whole_draw.h"
#include "core/base/files.h"
#include "core/cohort/cluster_rows.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/measures/unit_measures.h"
#include "core/population/schema.h"
#include "core/study_file/study_file.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

struct FileUnits {
    Names names;
    std::string heading;
    Patients units;
    PatientSchema schema;
};

FileUnits readUnits(const Study& trial) {
    FilePopulation file = std::get<FilePopulation>(trial.population);
    file.treatment.reset();
    const std::shared_ptr<const Table> table = tableOf(file, {});
    const Cohort cohort = makeCohort(*table, file, std::nullopt);
    if (cohort.rowsWithMissing > 0) {
        throw InputError(
            "population",
            fmt::format("The draw needs every variable of every row. {} Fill them in, or leave the variable out.",
                        cohort.notes.front()));
    }
    const Column* identifier = identifierColumnOf(*table);
    const std::string column = trial.clusters ? trial.clusters->column : (identifier ? identifier->name : "");
    const ClusterRows rows = clusterRowsOf(*table, cohort, file, column);
    requireClusterFactors(rows.varyingFactors, factorsInEffect(trial.designs.front()), "--design");
    return {rows.names, column.empty() ? unitNounOf(trial) : column, rows.asUnits(cohort).allPatients(),
            schemaOf(trial, cohort.levelNames)};
}

std::string allocationCsv(const FileUnits& file, const Allocation& allocation, const Names& arms, bool hasPairs) {
    Cells header{file.heading, "arm"};
    if (hasPairs) {
        header.emplace_back("pair");
    }
    for (const std::string& name : file.schema.namesOfVariables(file.schema.allVariables())) {
        header.emplace_back(contains({file.heading, "arm", "pair"}, name) ? name + " (variable)" : name);
    }
    std::vector<Cells> records{header};
    for (size_t unit = 0; unit < file.names.size(); ++unit) {
        Cells& row = records.emplace_back(Cells{file.names[unit], arms[allocation.arms[unit]]});
        if (hasPairs) {
            row.emplace_back(allocation.blocks.ofPatient[unit] + 1.0);
        }
        for (size_t factor = 0; factor < file.units.factors.size(); ++factor) {
            row.emplace_back(file.schema.factors[factor].levels[file.units.factors[factor].levels[unit]]);
        }
        for (const Numbers& values : file.units.covariates) {
            row.emplace_back(values[unit]);
        }
    }
    return csvText(records);
}

/// A level's row counts the units, and a covariate's gives their mean.
std::vector<Cells> balanceTableOf(const FileUnits& file, const Arms& arms, const Names& armNames,
                                  const std::string& unitNoun) {
    Cells header{"variable", "level"};
    header.insert(header.end(), armNames.begin(), armNames.end());
    header.emplace_back("standardized_difference");
    std::vector<Cells> records{header};
    const auto addRow = [&](const std::string& variable, const std::string& level, const Numbers& values, bool isMean) {
        Cells& row = records.emplace_back(Cells{variable, level});
        for (size_t arm = 0; arm < armNames.size(); ++arm) {
            double sum = 0;
            for (size_t unit = 0; unit < arms.size(); ++unit) {
                sum += arms[unit] == arm ? values[unit] : 0;
            }
            row.emplace_back(isMean ? sum / static_cast<double>(std::ranges::count(arms, arm)) : sum);
        }
        row.emplace_back(standardizedGap(values, arms, armNames.size()));
    };
    addRow(unitNoun + "s", "", Numbers(arms.size(), 1), false);
    records.back().back() = notANumber;
    for (size_t factor = 0; factor < file.units.factors.size(); ++factor) {
        const FactorSchema& schema = file.schema.factors[factor];
        for (size_t level = 0; level < schema.levels.size(); ++level) {
            addRow(schema.name, schema.levels[level], indicatorOf(file.units.factors[factor], level), false);
        }
    }
    for (size_t covariate = 0; covariate < file.units.covariates.size(); ++covariate) {
        addRow(file.schema.covariates[covariate], "(mean)", file.units.covariates[covariate], true);
    }
    return records;
}

std::string recordOfDraw(const Study& trial, const RandomizationList& list, std::uint64_t seed,
                         const WholeDraw* whole) {
    const Design& design = trial.designs.front();
    const auto& file = std::get<FilePopulation>(trial.population);
    Design stated = design;
    stated.parameters = parametersOf(design);
    Names lines{fmt::format("Allocation drawn by Evenhand {}", EVENHAND_VERSION),
                "Keep the allocation from everyone who recruits, until the patients have been identified.",
                "",
                fmt::format("Seed: {}", seed),
                "Design: " + design.name,
                "Method: " + fullNameOf(design),
                fmt::format("Arms: {} in the ratio {}", quotedList(armNames(trial)),
                            ratioText(ratioOf(trial, trial.scenarios.front()))),
                fmt::format("Units: {}, from {}", list.assignments, fileNameOf(file.file)),
                "SHA-256 of that file: " + checksumOfFile(file.file),
                "SHA-256 of the allocation: " + checksumOf(list.csv)};
    if (whole) {
        lines.push_back(fmt::format("Drawn from: {:.12g} allocations", whole->count()));
    }
    for (std::string& line : lines) {
        std::ranges::replace(line, '\n', ' ');
    }
    Study again{.arms = trial.arms,
                .population = trial.population,
                .scenarios = {{"trial", static_cast<int>(list.assignments), {}, trial.scenarios.front().ratio}},
                .designs = {stated},
                .clusters = trial.clusters};
    again.designs.front().name = "drawn";
    return fmt::format("{}\n\nTo make it again, save what follows as drawn.json beside that file, and run:\nevenhand "
                       "list drawn.json --design drawn --seed {} --out again.csv\n\n{}",
                       fmt::join(lines, "\n"), seed, studyJson(again, folderOf(file.file)));
}

} // namespace

bool drawsUnitsOfFile(const Study& study, const Design& design) {
    return std::holds_alternative<FilePopulation>(study.population) &&
           (study.clusters || methodOf(design).seesAllUnits());
}

RandomizationList drawUnitsOfFile(const Study& trial, std::uint64_t seed) {
    const FileUnits file = readUnits(trial);
    const Ratio ratio = ratioOf(trial, trial.scenarios.front());
    const Allocator allocator =
        allocatorFor(trial, 0, {ratio, static_cast<int>(file.names.size()), file.schema.levelCounts(), true});
    const Recording recording{.ratio = ratio, .blocks = true};
    const std::unique_ptr<Procedure> procedure = allocator.start(file.units);
    // Do not change the stream: a seed must give the same allocation in every release.
    const Allocation allocation = drawAllocation(*procedure, {allocator, file.units, recording}, {{seed, "list"}, 0});
    const Method& method = methodOf(trial.designs.front());
    RandomizationList list{.csv = allocationCsv(file, allocation, armNames(trial), method.makesPairs),
                           .strata = 1,
                           .assignments = file.names.size(),
                           .balance = balanceTableOf(file, allocation.arms, armNames(trial), unitNounOf(trial))};
    list.record = recordOfDraw(trial, list, seed, procedure->wholeDraw());
    if (static_cast<size_t>(trial.scenarios.front().n) != file.names.size()) {
        list.notes.push_back(fmt::format("Warning: the study plans {}, but the draw allocates the file's {}.",
                                         counted(static_cast<size_t>(trial.scenarios.front().n), unitNounOf(trial)),
                                         file.names.size()));
    }
    list.notes.emplace_back(
        "Draw only once. A draw that is repeated until it looks good no longer follows the design.");
    return list;
}

} // namespace evenhand
