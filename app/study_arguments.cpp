#include "app/commands.h"
#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/study_file/study_file.h"

#include <fmt/format.h>

namespace evenhand {

Study StudyArguments::load() const {
    Study loaded = loadStudy(study);
    loaded.seed = seed.value_or(loaded.seed);
    loaded.trials = trials.value_or(loaded.trials);
    loaded.hasFixedTrials = loaded.hasFixedTrials || trials.has_value();
    loaded.list.perStratum = perStratum ? perStratum : loaded.list.perStratum;
    if (!data.empty()) {
        auto* file = std::get_if<FilePopulation>(&loaded.population);
        if (!file) {
            throw InputError("--data", "This study has a model population, so it names no columns. Use a study whose "
                                       "population has a \"file\", such as colon-analysis.");
        }
        file->file = absolutePath(data, "");
        // The name and the fingerprint belonged to the previous data file.
        file->name.clear();
        file->fingerprint.clear();
    }
    return loaded;
}

void protectInputs(const std::string& output, const StudyArguments& arguments, const Study& study) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    if (isSameFile(output, arguments.study) || (file && isSameFile(output, file->file)) ||
        (file && file->lookup && isSameFile(output, file->lookup->file)) ||
        (study.realTrial.log && isSameFile(output, study.realTrial.log->file)) ||
        (!study.realTrial.issuedList.empty() && isSameFile(output, study.realTrial.issuedList))) {
        throw InputError(output, "This input would be overwritten by the results. Choose another folder for --out.");
    }
}

void printNotes(const Names& notes) {
    for (const std::string& note : notes) {
        fmt::print(stderr, "{}{}\n", note.starts_with("Warning") ? "" : "Note: ", note);
    }
}

} // namespace evenhand
