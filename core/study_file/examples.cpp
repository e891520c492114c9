#include "core/study_file/examples.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/study_file/study_file.h"

namespace evenhand {
namespace {

std::string readResource(const std::string& path) {
    return readText(":/" + path, limits::tableBytes).text;
}

} // namespace

const std::vector<ExampleGroup>& exampleGroups() {
    static const std::vector<ExampleGroup> groups{
        {"Planning a trial",
         {"opening", "surgery", "heart-failure", "stroke", "stroke-shift", "exacerbations", "non-inferiority",
          "oncology-interim", "three-doses"}},
        {"Comparing designs", {"first-comparison", "multicentre", "staggered-centres", "factorial"}},
        {"Published studies",
         {"prognostic-factors", "prognostic-factors-new-patients", "small-trials", "selection-bias", "time-trend-tests",
          "unequal-allocation"}},
        {"Cluster trials", {"counties", "practices"}},
        {"A real trial", {"colon-analysis", "streptomycin-analysis"}}};
    return groups;
}

const Names& exampleNames() {
    static const Names names = [] {
        Names all;
        for (const ExampleGroup& group : exampleGroups()) {
            all.insert(all.end(), group.names.begin(), group.names.end());
        }
        return all;
    }();
    return names;
}

Study loadExample(const std::string& name) {
    return parseStudy(readResource("examples/" + name + ".json"), "");
}

std::string referenceTableOf(const std::string& name) {
    return ":/reference/" + name + ".csv";
}

Names writeExamples(const std::string& folder) {
    const std::string home = absolutePath(folder, "");
    std::map<std::string, std::string> contents{{home + "/CREDITS.txt", dataCredits()}};
    for (const std::string& name : exampleNames()) {
        Study study = loadExample(name);
        if (auto* population = std::get_if<FilePopulation>(&study.population)) {
            const std::string copy = home + "/" + fileNameOf(population->file);
            contents[copy] = readText(population->file, limits::tableBytes).text;
            population->file = copy;
        }
        contents[absolutePath(name + ".json", home)] = studyJson(study, home);
    }
    for (const auto& [path, text] : contents) {
        if (isFile(path) && readText(path, limits::tableBytes).text != text) {
            throw InputError(path, "This file exists and differs from the example. Move it, or choose another folder.");
        }
    }
    makeFolder(folder);
    Names paths;
    for (const auto& [path, text] : contents) {
        writeFile(path, text);
        paths.push_back(path);
    }
    return paths;
}

std::string dataCredits() {
    return readResource("data/CREDITS.txt");
}

} // namespace evenhand
