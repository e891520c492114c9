#include "app/commands.h"
#include "core/engine/simulation.h"
#include "core/io/files.h"
#include "core/io/results_file.h"
#include "core/study/problem.h"
#include "core/study/study_file.h"
#include "ui/charts/figure_files.h"
#include "ui/text.h"

#include <QApplication>
#include <fmt/format.h>

#include <csignal>

namespace evenhand {
namespace {

/// Ctrl-C unwinds the run, which removes its unfinished files.
const Cancellation& interruption() {
    static const Cancellation shared;
    return shared;
}

void setSignalHandler(void (*handler)(int)) {
    std::signal(SIGINT, handler);
    std::signal(SIGTERM, handler);
}

Results simulateWithProgress(const std::shared_ptr<const Plan>& plan, size_t threads, AtomicFile* trialsFile) {
    RunOptions options{.threads = threads, .cancellation = interruption()};
    options.firstSnapshot = options.snapshotInterval = std::chrono::seconds(2);
    options.onSnapshot = [](const Results& results, const Progress& progress) {
        fmt::print(stderr, "{}\n", progressText(results, progress).toStdString());
    };
    std::string records;
    if (trialsFile) {
        records = trialsCsvHeader(*plan);
        options.onTrial = [&](CellAddress cell, size_t trial, std::span<const double> values) {
            records += trialsCsvRecords(*plan, cell, trial, values);
            if (records.size() > (1U << 16U)) {
                trialsFile->write(records);
                records.clear();
            }
        };
    }
    setSignalHandler([](int) { interruption().request(); });
    Results results = simulate(plan, options);
    setSignalHandler(SIG_DFL);
    if (!results.isComplete()) {
        throw std::runtime_error("Interrupted. Nothing was written.");
    }
    if (trialsFile) {
        trialsFile->write(records);
    }
    return results;
}

size_t drawFigures(const Results& results, const std::string& folder) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // Qt warns of a missing runtime folder, which drawing into memory does not use.
    qputenv("QT_LOGGING_RULES", "default.warning=false");
    int argc = 1;
    std::string name = "evenhand";
    char* argv = name.data();
    const QApplication application(argc, &argv);
    return writeAllFigures(results, folder);
}

} // namespace

void runCommand(const StudyArguments& arguments, const RunArguments& run) {
    const auto plan = makePlan(arguments.load());
    const Study complete = withDefaults(plan->study);
    const std::string resultsPath = run.out + "/results.csv";
    const std::string studyPath = run.out + "/study.json";
    const std::string trialsPath = run.out + "/trials.csv";
    protectInputs(resultsPath, arguments, complete);
    // Running a folder's own study.json again is harmless as long as that file stays as it is.
    const bool rerun = isSameFile(studyPath, arguments.study) && loadStudy(studyPath) == complete;
    if (!rerun) {
        protectInputs(studyPath, arguments, complete);
    }

    // Opened first, so that an unwritable folder shows before the long wait.
    makeFolder(run.out);
    AtomicFile resultsFile(resultsPath);
    AtomicFile studyFile(studyPath);
    std::optional<AtomicFile> trialsFile;
    if (run.perTrial) {
        protectInputs(trialsPath, arguments, complete);
        trialsFile.emplace(trialsPath);
    }
    if (!run.figures.empty()) {
        makeFolder(run.out + "/figures");
    }

    for (const std::string& note : plan->source->notes) {
        fmt::print(stderr, "Note: {}\n", note);
    }
    for (const Advice& advice : plan->advice) {
        fmt::print(stderr, "Advice: {}\n", advice.text());
    }
    const Results results = simulateWithProgress(plan, arguments.threads, trialsFile ? &*trialsFile : nullptr);

    resultsFile.write(resultsCsv(resultRows(results)));
    studyFile.write(studyJson(complete, folderOf(studyPath)));
    if (trialsFile) {
        trialsFile->commit();
    }
    if (!rerun) {
        studyFile.commit();
    }
    resultsFile.commit();
    fmt::print("Simulated {} of {} in {}.\nWrote {}\n", counted(results.trialsDone(), "trial"),
               counted(complete.designs.size(), "design"), counted(complete.scenarios.size(), "scenario"), resultsPath);
    if (!run.figures.empty()) {
        fmt::print("Wrote {} to {}/figures\n", counted(drawFigures(results, run.out + "/figures"), "figure"), run.out);
    }
}

} // namespace evenhand
