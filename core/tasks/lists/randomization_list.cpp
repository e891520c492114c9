#include "core/tasks/lists/randomization_list.h"

#include "core/allocation/design_names.h"
#include "core/base/checker.h"
#include "core/base/files.h"
#include "core/base/folder_lock.h"
#include "core/simulation/plan.h"
#include "core/simulation/reduced_study.h"
#include "core/tasks/lists/list_codes.h"
#include "core/tasks/lists/seed_file.h"
#include "core/tasks/lists/unit_draw.h"

#include <QRandomGenerator>

#include <set>

namespace evenhand {
namespace {

/// Reduces the study to the settings that decide the rows, without the layout.
/// An extension keeps the order of the columns.
Study stepOf(const Study& study, const Design& design, const PopulationProfile& patients,
             const std::vector<Study>& earlier) {
    Names factors = methodOf(design).factorUse == FactorUse::None ? Names() : allFactorsOf(design);
    if (!earlier.empty() && sameMembers(factors, factorNames(earlier.front().population))) {
        factors = factorNames(earlier.front().population);
    }
    ModelPopulation model;
    const Names all = factorNames(study);
    for (const size_t factor : factorSetOf(factors, all)) {
        const Names& levels = patients.levelNames[factor];
        model.factors.push_back({all[factor], levels, Numbers(levels.size(), 1)});
    }
    const Scenario& scenario = study.scenarios.front();
    Design listed{"listed", design.method, design.factors, design.parameters};
    if (methodOf(design).factorUse == FactorUse::Margins) { // It has a list only if all its factors are strata.
        setFactors(listed, {});
        listed.within = factors;
    } else {
        listed.factors = factors;
    }
    listed.parameters = parametersOf(listed);
    return {.arms = armNames(study),
            .population = model,
            .scenarios = {{"trial", scenario.n, {}, ratioOf(study, scenario)}},
            .designs = {listed}};
}

void requireSameProcedure(const Study& step, const Study& first) {
    Checker check;
    const auto requireSame = [&check](bool isSame, const std::string& what, const std::string& old,
                                      const std::string& now) {
        return check.require(
            isSame, "--extend",
            fmt::format("The {} has changed: the earlier list has {}, and the study has {}. An extension must "
                        "keep it.",
                        what, old, now));
    };
    const Design& old = first.designs.front();
    const Design& design = step.designs.front();
    const Method& method = methodOf(old);
    if (requireSame(old.method == design.method, "method", inQuotes(method.name), inQuotes(methodOf(design).name))) {
        for (const Parameter& parameter : method.parameters) {
            const ParameterValue oldValue = parametersOf(old).at(parameter.key);
            const ParameterValue& value = design.parameters.at(parameter.key);
            requireSame(oldValue == value, "parameter " + inQuotes(parameter.label),
                        parameterValueText(parameter, oldValue), parameterValueText(parameter, value));
        }
    }
    const auto listed = [](const Names& names) { return names.empty() ? "none" : quotedList(names); };
    const Ratio oldRatio = ratioOf(first, first.scenarios.front());
    const Ratio& ratio = step.scenarios.front().ratio;
    requireSame(oldRatio == ratio, "ratio", ratioText(oldRatio), ratioText(ratio));
    requireSame(first.arms == step.arms, "list of arms", listed(first.arms), listed(step.arms));
    requireSame(allFactorsOf(old) == allFactorsOf(design), "set of stratifying factors", listed(allFactorsOf(old)),
                listed(allFactorsOf(design)));
    check.require(
        !method.needsN(), "--extend",
        fmt::format("{} is planned for exactly {} patients, so its list cannot be extended. Make a second list "
                    "for the further patients.",
                    method.name, first.scenarios.front().n));
    check.throwIfAny();
}

ListHistory historyBefore(const ListRequest& request) {
    if (request.extends.empty()) {
        return {request.seed ? *request.seed : QRandomGenerator::system()->generate64(),
                request.format.value_or(ListFormat::Csv)};
    }
    ListHistory history = readListHistory(request.extends);
    if (request.seed.value_or(history.seed) != history.seed) {
        throw InputError("--seed", "An extension takes the seed of the earlier list. Give no other.");
    }
    if (request.format.value_or(history.format) != history.format) {
        throw InputError("--format", "An extension keeps the format of the earlier list. Give no other.");
    }
    return history;
}

/// A renamed level looks like one that has gone and one that is new, so both kinds are named.
Names notesOnLevels(const Study& step, const Study& previous) {
    Names notes;
    for (size_t index = 0; index < factorsOfStep(step).size(); ++index) {
        const ModelFactor& factor = factorsOfStep(step)[index];
        const Names& old = factorsOfStep(previous)[index].levels;
        if (const Names added = without(factor.levels, old); !added.empty()) {
            notes.push_back(fmt::format("New in {}: {}.", inQuotes(factor.name), quotedList(added)));
        }
        if (const Names gone = without(old, factor.levels); !gone.empty()) {
            notes.push_back(fmt::format(
                "Warning: the study no longer has {} in {}. Those rows stay, and get no more. If a level was "
                "only renamed, give it its old name and extend the earlier list again.",
                quotedList(gone), inQuotes(factor.name)));
        }
    }
    return notes;
}

Names notesOnExtension(const ListHistory& history, size_t kept, size_t assignments) {
    const Study& step = history.steps.back();
    if (kept == assignments) {
        throw InputError(
            "list.per_stratum",
            fmt::format(
                "There is nothing to add: the earlier list has every stratum, with at least {} each. Ask for "
                "more per stratum (--per-stratum), or add a level to the study.",
                counted(static_cast<size_t>(step.list.perStratum.value_or(step.scenarios.front().n)), "assignment")));
    }
    Names notes = notesOnLevels(step, history.steps[history.steps.size() - 2]);
    notes.insert(notes.begin(), fmt::format("Numbers 1 to {} are those of the earlier list. Numbers {} to {} are new.",
                                            kept, kept + 1, assignments));
    return notes;
}

/// A computer can try every short seed, and a person would try those that follow a pattern.
bool isEasyToGuess(std::uint64_t seed) {
    constexpr size_t fewestDigits = 14;
    constexpr size_t fewestDistinctDigits = 4;
    const std::string digits = std::to_string(seed);
    return digits.size() < fewestDigits || std::set(digits.begin(), digits.end()).size() < fewestDistinctDigits ||
           digits.find("12345678") != std::string::npos || digits.find("87654321") != std::string::npos;
}

std::string pathBeside(const std::string& path, const char* ending) {
    const size_t stem = path.size() - (suffixOf(path) == "csv" ? std::string_view(".csv").size() : 0);
    return path.substr(0, stem) + ending;
}

std::string addedPathFor(const std::string& path) {
    return pathBeside(path, "-added.csv");
}

std::string balancePathFor(const std::string& path) {
    return pathBeside(path, "-balance.csv");
}

RandomizationList drawOnce(const Study& trial, const ListRequest& request) {
    if (!request.extends.empty() || request.format == ListFormat::Redcap) {
        throw InputError(request.extends.empty() ? "--format" : "--extend",
                         "This is one draw for all the rows of the study's file. It is written as plain CSV, and "
                         "cannot be extended. For later units, make a second draw from a file of their own.");
    }
    RandomizationList list = drawUnitsOfFile(trial, historyBefore(request).seed);
    if (request.seed && isEasyToGuess(*request.seed)) {
        list.notes.emplace_back("Warning: this seed is easy to guess. Make a real trial's draw without giving a seed.");
    }
    return list;
}

} // namespace

std::optional<std::string> whyNoList(const Design& design) {
    if (methodOf(design).seesAllUnits()) {
        return "This design needs all its units in advance. Load the file that lists them, and then make the draw.";
    }
    if (methodOf(design).factorUse != FactorUse::Margins ||
        (without(design.factors, design.within).empty() && design.covariates.empty())) {
        return std::nullopt;
    }
    return fmt::format("{} has no list. Each assignment depends on the factor levels of the patients who came before, "
                       "and those are not known in advance. It needs a central system that allocates each patient on "
                       "arrival. For a list, use "
                       "a stratified procedure.",
                       methodOf(design).name);
}

ListLayout listLayoutOf(const Study& study, const Design& design, const PopulationProfile& patients,
                        const std::vector<Study>& earlier) {
    return completeLayout(stepOf(study, design, patients, earlier), study.list, earlier);
}

RandomizationList makeList(const Study& study, const ListRequest& request) {
    const Study trial = plannedTrial(study, request.design, request.scenario);
    const Design& design = trial.designs.front();
    if (drawsUnitsOfFile(trial, design)) {
        return drawOnce(trial, request);
    }
    if (const auto reason = whyNoList(design)) {
        throw InputError("", *reason);
    }
    ListHistory history = historyBefore(request);
    history.isDummy = request.isDummy;
    const auto plan = makePlan(trial, nullptr, {}, Detail::MeansOnly);
    Study step = stepOf(trial, design, plan->source->profile, history.steps);
    if (!history.steps.empty()) {
        requireSameProcedure(step, history.steps.front());
    }
    step.list = completeLayout(step, study.list, history.steps);
    if (!history.steps.empty() && step.list.numberFormat != history.steps.back().list.numberFormat) {
        throw InputError("list.number_format",
                         "An extension must keep the numbering of the earlier list. Give no other.");
    }
    RandomizationList list{.extends = request.extends};
    if (history.format == ListFormat::Redcap) {
        checkLayout(step.list, study.list, factorNames(study));
        requireSameCodes(step.list, history.steps);
        list.codes = codeLinesOf(step);
        list.notes = warningsOnCodes(step.list);
        if (const auto warning = warningOnAccessGroups(step.list, study.list, history.steps)) {
            list.notes.push_back(*warning);
        }
    }
    const ListRows earlier = history.steps.empty() ? ListRows() : drawList(history);
    history.steps.push_back(std::move(step));
    ListRows rows = drawList(history);
    if (!request.extends.empty()) {
        const Names notes = notesOnExtension(history, earlier.assignments, rows.assignments);
        list.notes.insert(list.notes.begin(), notes.begin(), notes.end());
        list.addedCsv = rows.header + rows.csv.substr(earlier.csv.size());
    } else if (request.seed) {
        list.notes.emplace_back(
            "Warning: a seed gives the same list again only with the same length and the same levels. In a "
            "longer list, or with a new site, the numbers move to other strata and arms. For a trial "
            "that has started, use --extend, or Extend in the window.");
    }
    if ((request.seed || !request.extends.empty()) && isEasyToGuess(history.seed)) {
        list.notes.emplace_back(
            "Warning: the list's seed is easy to guess. Someone who knows the first assignments can try seeds until "
            "they match, and then knows all the others. Make a real trial's list without giving a seed.");
    }
    list.record = seedFileText(history, design.name, rows);
    list.csv = std::move(rows.csv);
    list.strata = rows.strata;
    list.assignments = rows.assignments;
    return list;
}

Names filesBeside(const RandomizationList& list, const std::string& path) {
    Names paths{seedFilePathFor(path)};
    if (!list.extends.empty()) {
        paths.push_back(addedPathFor(path));
    }
    if (!list.balance.empty()) {
        paths.push_back(balancePathFor(path));
    }
    return paths;
}

Names writeList(const RandomizationList& list, const std::string& path, bool overwrite) {
    // Without it, two commands could both find the name free, and one's list could get the other's seed file.
    const FolderLock lock(folderOf(path));
    Names targets = filesBeside(list, path);
    targets.insert(targets.begin(), path);
    for (const std::string& target : targets) {
        if (!list.extends.empty() &&
            (isSameFile(target, list.extends) || isSameFile(target, seedFilePathFor(list.extends)))) {
            throw InputError(
                target,
                "The earlier list and its seed file are the trial's record, and must stay. Choose another name.");
        }
        if (!overwrite && isFile(target)) {
            throw InputError(
                target,
                "This file exists, and a trial may already rely on it. Choose another name, or ask to overwrite it.");
        }
    }
    AtomicFile listFile(path);
    AtomicFile recordFile(seedFilePathFor(path));
    listFile.write(list.csv);
    recordFile.write(list.record);
    Names sentences{fmt::format("The seed and the parameters are in {}", seedFilePathFor(path))};
    if (!list.extends.empty()) {
        writeFile(addedPathFor(path), list.addedCsv);
        sentences.push_back(fmt::format("To a running trial, upload only {}. It holds the new rows alone. REDCap adds "
                                        "an upload to the rows that it has, so the whole list would repeat assignments "
                                        "that are already known.",
                                        addedPathFor(path)));
    }
    if (!list.balance.empty()) {
        writeFile(balancePathFor(path), csvText(list.balance));
        sentences.push_back(fmt::format("The balance of the arms is in {}", balancePathFor(path)));
    }
    recordFile.commit();
    listFile.commit();
    return sentences;
}

} // namespace evenhand
