#include "core/tasks/lists/seed_file.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/design_names.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/study/keywords.h"
#include "core/study_file/study_file.h"
#include "core/study_file/validation.h"
#include "core/tasks/lists/list_codes.h"

#include <QRegularExpression>
#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

/// The keys before "arms" are left out. They concern simulation, and their seed could be mistaken for the list's seed.
std::string jsonOfStep(const Study& step) {
    const std::string json = studyJson(step, "");
    return fmt::format("{{\n  \"format\": {},\n  {}", keywords::format, json.substr(json.find("\"arms\"")));
}

std::string instructionsFor(const ListHistory& history) {
    std::string text = fmt::format("To make it again, save what follows as listed.json and run:\nevenhand list "
                                   "listed.json --design listed --seed {} --format {} --out again.csv\n\n{}",
                                   history.seed, history.format == ListFormat::Csv ? "csv" : "redcap",
                                   jsonOfStep(history.steps.front()));
    for (size_t step = 1; step < history.steps.size(); ++step) {
        text +=
            fmt::format("\nThe list was then extended. Save what follows as listed-{0}.json and run:\nevenhand list "
                        "listed-{0}.json --design listed --extend again{1}.csv --out again-{0}.csv\n\n{2}",
                        step + 1, step == 1 ? "" : fmt::format("-{}", step), jsonOfStep(history.steps[step]));
    }
    return text;
}

[[noreturn]] void failAsBadSeedFile(const std::string& path, const std::string& cause) {
    throw InputError(
        path, fmt::format("This seed file is damaged or was edited: {}. Use the one that Evenhand wrote with the list.",
                          cause));
}

bool isListable(const Study& step) {
    const auto isOfPatients = [](const Problem& problem) { return problem.place.starts_with("population"); };
    // Problems with the population are ignored, because a list uses only the names of its factors and levels.
    return std::holds_alternative<ModelPopulation>(step.population) &&
           std::ranges::all_of(validate(step), isOfPatients) && factorsOfStep(step).size() <= limits::factors &&
           step.designs.size() == 1 && step.scenarios.size() == 1 && !step.arms.empty() &&
           completeLayout(step, step.list, {}) == step.list;
}

/// Each study starts and ends with a brace that stands alone on its line.
std::vector<Study> stepsIn(std::string_view text, const std::string& path) {
    std::vector<Study> steps;
    for (size_t start = text.find("\n{\n"); start != std::string_view::npos; start = text.find("\n{\n")) {
        const size_t end = std::min(text.find("\n}", start), text.size() - 2) + 2;
        try {
            steps.push_back(parseStudy(text.substr(start, end - start), ""));
        } catch (const InputError& error) {
            failAsBadSeedFile(path, fmt::format("its settings cannot be read ({})", error.what()));
        }
        if (!isListable(steps.back()) ||
            factorNames(steps.back().population) != factorNames(steps.front().population)) {
            failAsBadSeedFile(path, "its settings are not those of a list");
        }
        text.remove_prefix(end);
    }
    return steps;
}

/// Line ends are left out of the comparison, because copying a file between systems may change them.
void requireUnedited(const std::string& listPath, const std::string& expected) {
    const std::string found = readText(listPath, limits::tableBytes).text;
    const std::string wanted = decodeText(expected, listPath).text;
    if (found != wanted) {
        const auto line = std::count(found.begin(), std::ranges::mismatch(found, wanted).in1, '\n') + 1;
        throw InputError(listPath,
                         fmt::format("This list was edited, or its seed file belongs to another list: they differ from "
                                     "line {} on. Extend the list as Evenhand wrote it. The seed file says how to make "
                                     "that again.",
                                     line));
    }
}

} // namespace

std::string seedFilePathFor(const std::string& listPath) {
    return listPath + ".seed.txt";
}

std::string seedFileText(const ListHistory& history, const std::string& designName, const ListRows& list) {
    const Study& step = history.steps.back();
    const Design& design = step.designs.front();
    Names lines{fmt::format("Randomization list made by Evenhand {}", EVENHAND_VERSION),
                "Keep this file and the list from everyone who enrols or assesses patients.",
                "",
                fmt::format("Seed: {}", history.seed),
                "Design: " + designName,
                "Method: " + methodOf(design).name};
    for (const Parameter& parameter : methodOf(design).parameters) {
        lines.push_back(parameter.label + ": " + parameterValueText(parameter, design.parameters.at(parameter.key)));
    }
    lines.push_back(
        fmt::format("Arms: {} in the ratio {}", quotedList(step.arms), ratioText(step.scenarios.front().ratio)));
    lines.push_back(fmt::format("Strata: {}, with {} assignments in all", list.strata, list.assignments));
    for (const std::string& codes : history.format == ListFormat::Redcap ? codeLinesOf(step) : Names()) {
        lines.push_back("Codes of " + codes);
    }
    lines.push_back("SHA-256 of the list: " + checksumOf(list.csv));
    for (std::string& line : lines) {
        std::ranges::replace(line, '\n', ' '); // A line break in a name could be misread as the start of another entry.
    }
    return fmt::format("{}\n\n{}", fmt::join(lines, "\n"), instructionsFor(history));
}

ListLayout readListLayout(const std::string& listPath) {
    const std::string path = seedFilePathFor(listPath);
    return layoutOfAll(stepsIn(readText(path, limits::studyBytes).text, path));
}

ListHistory readListHistory(const std::string& listPath) {
    checkedSizeOf(listPath, limits::tableBytes);
    const std::string path = seedFilePathFor(listPath);
    if (!isFile(path)) {
        throw InputError(listPath, fmt::format("The list's seed file is not beside it. Put {} in the same folder.",
                                               fileNameOf(path)));
    }
    const std::string text = readText(path, limits::studyBytes).text;
    static const QRegularExpression header(
        R"(\nSeed: (\d+)\n.*?\nSHA-256 of the list: ([0-9a-f]{64})\n.*? --seed \1 --format (csv|redcap) )",
        QRegularExpression::DotMatchesEverythingOption);
    const QRegularExpressionMatch found = header.match(QString::fromStdString(text));
    bool isSeed = false;
    ListHistory history{found.captured(1).toULongLong(&isSeed),
                        found.captured(3) == "redcap" ? ListFormat::Redcap : ListFormat::Csv, stepsIn(text, path)};
    if (!isSeed || history.steps.empty()) {
        failAsBadSeedFile(path, "it lacks the seed, the checksum or the settings");
    }
    const std::string csv = drawList(history).csv;
    if (checksumOf(csv) != found.captured(2).toStdString()) {
        failAsBadSeedFile(path, "its seed and settings do not give the list that its checksum describes");
    }
    requireUnedited(listPath, csv);
    return history;
}

} // namespace evenhand
