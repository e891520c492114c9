#include "tests/fuzz/readers.h"

#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/schedule.h"
#include "core/study_file/study_file.h"
#include "core/study_file/validation.h"
#include "core/tables/row_preview.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/study_run.h"
#include "core/tasks/teaching/lesson.h"

#include <QFile>
#include <QString>
#include <QTemporaryDir>

namespace evenhand {
namespace {

void exerciseStudy(std::string_view bytes, const std::string& folder) {
    Study study = parseStudy(bytes, folder);
    if (const std::string saved = studyJson(study, folder); studyJson(parseStudy(saved, folder), folder) != saved) {
        throw std::logic_error("The study changes each time that it is saved.");
    }
    // Only the built-in data, so that the fuzzer cannot name a file of this computer.
    if (auto* file = std::get_if<FilePopulation>(&study.population)) {
        file->file = "builtin:colon.csv";
    }
    validate(study, Purpose::AnalyzeRealTrial);
    study.trials = 1;
    const auto plan = makePlan(study);
    checkSearches(study);
    constexpr double affordableSeconds = 2e-4;
    if (roughSecondsOf(*plan) < affordableSeconds &&
        std::ranges::none_of(plan->scenarios, &ScenarioPlan::hasSequenceLevels)) {
        resultRows(simulate(makePlan(study, plan.get(), {}, Detail::MeansOnly), {.threads = 1}));
    }
}

void exerciseTable(std::string_view bytes, const std::string& folder) {
    const Names& suffixes = tableSuffixes();
    const std::string path = folder + "/table." + suffixes[static_cast<unsigned char>(bytes.front()) % suffixes.size()];
    QFile file(QString::fromStdString(path));
    if (!file.open(QIODevice::WriteOnly) || file.write(bytes.data() + 1, std::ssize(bytes) - 1) < 0) {
        throw std::runtime_error("The scratch file cannot be written.");
    }
    file.close();
    const Names sheets = sheetsOf(path);
    previewOf(path, sheets.empty() ? "" : sheets.back(), [](double) {});
    const Table table = readTable(path, {sheets.empty() ? "" : sheets.back()});
    FilePopulation roles = proposeRoles(table);
    const OutcomeKind* kind = proposeOutcome(table, roles);
    if (table.columns.size() > 2) {
        roles.factors = {{.name = table.columns[1].name, .missingIsLevel = true}, {table.columns[2].name, {1, 50}}};
        roles.timeFrom = table.columns[0].name == "from" ? "from" : "";
    }
    makeCohort(table, roles, kind ? std::optional(Outcome{kind->defaults}) : std::nullopt);
}

} // namespace

void exerciseReader(const std::string& reader, std::string_view bytes) {
    static const QTemporaryDir scratch;
    const std::string folder = scratch.path().toStdString();
    try {
        if (reader == "study") {
            exerciseStudy(bytes, folder);
        } else if (reader == "lesson") {
            parseLesson(bytes, folder);
        } else if (!bytes.empty()) {
            exerciseTable(bytes, folder);
        }
    } catch (const InputError&) {
        // A clear refusal is the right answer to most of these.
    }
}

} // namespace evenhand
