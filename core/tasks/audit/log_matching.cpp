#include "core/tasks/audit/log_matching.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/cohort/column_roles.h"
#include "core/simulation/patient_source.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"

#include <QRegularExpression>

namespace evenhand {
namespace {

template <typename Value>
Value entryOrEmpty(const std::map<std::string, Value>& entries, const std::string& key) {
    return entries.contains(key) ? entries.at(key) : Value();
}

Numbers cutsOfFactor(const Population& population, const std::string& name) {
    return std::visit(
        [&name](const auto& patients) {
            for (const auto& factor : patients.factors) {
                if (factor.name == name) {
                    return factor.cuts;
                }
            }
            return Numbers();
        },
        population);
}

/// The name of the first column that matches the first pattern that any column matches.
std::string columnMatching(const Table& table, const std::vector<const char*>& patterns) {
    for (const char* pattern : patterns) {
        const QRegularExpression expression(pattern);
        for (const Column& column : table.columns) {
            if (QString::fromStdString(matchKey(column.name)).contains(expression)) {
                return column.name;
            }
        }
    }
    return {};
}

} // namespace

std::optional<size_t> Vocabulary::meaningOf(const std::string& value) const {
    for (const auto& [written, name] : stated) {
        if (levelKey(written) == levelKey(value)) {
            return positionOfLevel(names, name);
        }
    }
    if (const std::optional<size_t> named = positionOfLevel(names, value)) {
        return named;
    }
    for (const auto& [name, code] : codes) {
        if (levelKey(code) == levelKey(value)) {
            return positionOfLevel(names, name);
        }
    }
    if (const std::optional<double> number = parseNumber(matchKey(value)); number && !cuts.empty()) {
        return static_cast<size_t>(std::ranges::upper_bound(cuts, *number) - cuts.begin());
    }
    return std::nullopt;
}

Vocabulary vocabularyOfArms(const Study& study, const LogFile& log) {
    return {armNames(study), log.arms, study.list.armCodes};
}

Vocabulary vocabularyOf(const FactorSchema& factor, const Study& study, const LogFile& log) {
    Vocabulary vocabulary{factor.levels, entryOrEmpty(log.levels, factor.name),
                          entryOrEmpty(study.list.levelCodes, factor.name)};
    if (const Numbers cuts = cutsOfFactor(study.population, factor.name); cuts.size() + 1 == factor.levels.size()) {
        vocabulary.cuts = cuts;
    }
    const std::optional<size_t> centre = centreOf(study);
    const bool isUnnamedRegion =
        study.recruitment && study.recruitment->namedRegions.empty() && factor.name == regionFactor;
    vocabulary.isOpen = (centre && factorNames(study)[*centre] == factor.name) || isUnnamedRegion;
    return vocabulary;
}

const Column* columnOfVariable(const Table& table, const std::string& variable, const Study& study,
                               const LogFile& log) {
    if (log.columns.contains(variable)) {
        const std::string& stated = log.columns.at(variable);
        return stated.empty() ? nullptr : &table.column(stated, "real_trial.log.columns");
    }
    Names names{variable, entryOrEmpty(study.list.headings, variable), entryOrEmpty(study.list.fields, variable)};
    if (matchesAny(variable, {"centre", "center", "site"})) {
        names.insert(names.end(), {"centre", "center", "site"});
    }
    for (const std::string& name : without(names, {""})) {
        for (const Column& column : table.columns) {
            if (matchesAny(column.name, {name})) {
                return &column;
            }
        }
    }
    return nullptr;
}

Names variablesNeededBy(const Design& design) {
    Names needed = factorsInEffect(design);
    needed.insert(needed.end(), design.covariates.begin(), design.covariates.end());
    return needed;
}

std::string hiddenDrawOf(const Study& study, const Design& design) {
    const Method& method = methodOf(design);
    if (method.offersVaryingBlocks) {
        return blockSizeColumn;
    }
    const Ratio ratio = realTrialRatio(study);
    const DesignSetup setup =
        setupOf(design, {ratio, ratioSum(ratio)}, factorNames(study), covariateNames(study.population));
    return refusalOf(method, setup) ? "" : method.prepare(setup).hiddenDraw.value_or(HiddenDraw()).name;
}

PatientSchema plannedSchemaOf(const Study& study, const Cancellation& cancellation) {
    return schemaOf(study, patientSourceOf(study, nullptr, cancellation)->profile.levelNames);
}

LogFile proposeLog(const Table& table, const TableOptions& options) {
    LogFile log{.file = table.path, .sheet = options.sheet, .headerRow = options.headerRow, .lastRow = options.lastRow};
    log.arm = columnMatching(table, {"^(arm|allocation|assignment|redcap_randomization_group)$"});
    if (const std::optional<Treatment> treatment = proposeRoles(table).treatment; treatment && log.arm.empty()) {
        log.arm = treatment->column;
    }
    log.orderBy = columnMatching(table, {"^(order|order.of.entry|entry|sequence|seq|seq.?no|sequence.?number)$",
                                         "^(randdt|randdtm)$|rand.*(date|time|.at$)|date.*rand", "^(number|no)$"});
    if (const Column* identifier = identifierColumnOf(table)) {
        log.patient = identifier->name;
    }
    return log;
}

bool looksLikeLog(const Table& table) {
    const FilePopulation roles = proposeRoles(table);
    const bool hasResponse = !roles.response.empty() && !matchKey(roles.response).starts_with("score");
    const bool hasOutcome = hasResponse || (!roles.time.empty() && !roles.event.empty());
    return !hasOutcome && !proposeLog(table, {}).arm.empty();
}

TableOptions tableOptionsOf(const LogFile& log) {
    return {.sheet = log.sheet, .headerRow = log.headerRow, .lastRow = log.lastRow, .wantedColumns = {log.arm}};
}

} // namespace evenhand
