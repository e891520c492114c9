#include "app/commands.h"
#include "app/output_files.h"
#include "core/advice/plan_advice.h"
#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/cohort/cohort_reader.h"
#include "core/study_file/study_file.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/result_files/patients_file.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/report/study_report.h"
#include "ui/views/figure_folder.h"
#include "ui/views/progress_text.h"
#include "ui/widgets/text.h"

#include <QElapsedTimer>

#include <fmt/format.h>

namespace evenhand {
namespace {

Study withSearches(Study study, const RunArguments& run) {
    outlineOf(study);
    study.sweep = run.sweep ? sweepOf(study) : study.sweep;
    study.powerGoal = run.sampleSize ? study.powerGoal.value_or(PowerGoal()) : study.powerGoal;
    study.designSearch = run.find ? designSearchOf(study) : study.designSearch;
    return study;
}

constexpr std::chrono::seconds progressInterval(2);

/// Prints the share that is done of some work, but not too often.
class ProgressPrinter {
public:
    ProgressPrinter() { sincePrinted_.start(); }

    void print(const std::string& work, double share) {
        interruption().throwIfRequested();
        if (sincePrinted_.hasExpired(std::chrono::milliseconds(progressInterval).count())) {
            fmt::print(stderr, "{}: {:.0f}%\n", work, 100 * share);
            sincePrinted_.start();
        }
    }

    WriteProgress of(const std::string& work) {
        return [this, work](double share) { print(work, share); };
    }

private:
    QElapsedTimer sincePrinted_;
};

RunOptions optionsTellingProgress(size_t threads) {
    RunOptions options{.threads = threads, .cancellation = interruption()};
    options.firstSnapshot = options.snapshotInterval = progressInterval;
    options.onSnapshot = [](const Results& results, const Progress& progress) {
        fmt::print(stderr, "{}\n", progressText(results, progress).toStdString());
    };
    return options;
}

StudyRun runTellingProgress(const std::shared_ptr<const Plan>& plan, const Study& study, size_t threads,
                            AtomicFile* trialsFile) {
    RunOptions options = optionsTellingProgress(threads);
    std::string records;
    if (trialsFile) {
        records = trialsCsvHeader(*plan);
        options.onTrial = [&](CellAddress cell, size_t trial, std::span<const double> values) {
            records += trialsCsvRecords(*plan, cell, trial, values);
            if (records.size() > (1U << 16U)) {
                trialsFile->write(std::exchange(records, {}));
            }
        };
    }
    ProgressPrinter progress;
    StudyRun run = runStudy(plan, study, options,
                            [&progress](const std::string& search, double share) { progress.print(search, share); });
    if (trialsFile) {
        trialsFile->write(records);
    }
    return run;
}

void warnOfInflatedLevels(const Results& results) {
    for (const CellPlan& cell : results.plan->cells) {
        for (const MeasureRef& measure : results.plan->measures) {
            if (results.isInflated(cell.address, measure)) {
                const ResultRow row = resultRow(results, cell.address, measure);
                fmt::print(stderr, "Inflated type I error: {:.3g} in {} / {} / {} {}\n", row.value.value, row.scenario,
                           row.design, row.analysis, row.over);
            }
        }
    }
}

void warnOfFailedFits(const Results& results) {
    for (const CellPlan& cell : results.plan->cells) {
        for (const MeasureRef& measure : measuresWithKey(*results.plan, measure_keys::failed)) {
            if (const ResultRow row = resultRow(results, cell.address, measure); row.value.value > 0) {
                fmt::print(stderr, "Failed fits: {:.3g}% in {} / {} / {} {}\n", 100 * row.value.value, row.scenario,
                           row.design, row.analysis, row.over);
            }
        }
    }
}

std::vector<Chart> searchChartsOf(const StudyRun& run) {
    std::vector<Chart> charts;
    const auto add = [&charts](const auto& report) {
        std::ranges::move(report ? allChartsOf(*report) : std::vector<Chart>(), std::back_inserter(charts));
    };
    add(run.sweep);
    add(run.sampleSizes);
    add(run.finder);
    return charts;
}

void addSearchFiles(OutputFiles& files, const StudyRun& run) {
    const auto add = [&files](const char* name, const auto& report) {
        if (report) {
            files.open(name).write(csvText(report->rows()));
        }
    };
    add("sweep.csv", run.sweep);
    add("sample-size.csv", run.sampleSizes);
    add("designs.csv", run.finder);
    if (!run.results.plan->study.reference.empty()) {
        files.open("differences.csv").write(csvText(differenceRows(run.results)));
    }
}

} // namespace

void runCommand(const StudyArguments& arguments, const RunArguments& output) {
    const Study study = withSearches(arguments.load(), output);
    const auto plan = makePlan(study, nullptr, interruption(), Detail::Full, arguments.threads);
    if (output.patients) {
        checkTrialsToWrite(*plan, *output.patients, "--patients");
    }
    const Study complete = withFingerprint(withDefaults(study));

    // The files are opened first, so that an unwritable folder is reported before the long simulation.
    OutputFiles files(arguments, study, output.out);
    AtomicFile& resultsFile = files.open("results.csv");
    // If the input is this folder's study.json and it would not change, it is not written again.
    if (const std::string path = output.out + "/study.json";
        !isSameFile(path, arguments.study) || withFingerprint(loadStudy(path)) != complete) {
        files.open("study.json").write(studyJson(complete, folderOf(path)));
    }
    AtomicFile* trialsFile = output.perTrial ? &files.open("trials.csv") : nullptr;
    if (!output.figures.empty()) {
        makeFolder(output.out + "/figures");
    }
    printNotes(plan->source->notes);
    for (const Advice& advice : adviceOn(*plan)) {
        fmt::print(stderr, "Advice: {}\n", advice.text());
    }

    StudyRun run = runTellingProgress(plan, study, arguments.threads, trialsFile);
    warnOfInflatedLevels(run.results);
    warnOfFailedFits(run.results);
    resultsFile.write(resultsCsv(resultRows(run.results)));
    if (output.patients) {
        writePatients(*plan, *output.patients, files.open("patients.csv"), interruption());
    }
    addSearchFiles(files, run);
    std::vector<Chart> charts = searchChartsOf(run);
    for (const Chart& chart : charts) {
        fmt::print("{}. {}\n", chart.title.toStdString(),
                   (chart.headline + " " + chart.sentence).trimmed().toStdString());
    }
    std::optional<StudyRun> reported;
    if (output.report) {
        reported = completedForReport(run, study, optionsTellingProgress(arguments.threads));
        run.results.curves = reported->results.curves;
    } else if (!output.figures.empty()) {
        run.results.curves = settingCurvesOf(*plan, arguments.threads, interruption());
    }
    if (output.report || !output.figures.empty()) {
        withDrawing([&] {
            if (reported) {
                const Document report =
                    reportOf(*reported, {.isShareable = output.shareable, .author = toQt(output.author)});
                ProgressPrinter progress;
                files.open("report.pdf").write(pdfOf(report, progress.of("Writing report.pdf")));
                files.open("report.docx").write(docxOf(report, progress.of("Writing report.docx")));
            }
            if (!output.figures.empty()) {
                std::ranges::move(allChartsOf(run.results), std::back_inserter(charts));
                files.addFigures(charts, output);
            }
        });
    }
    files.commit();
    if (output.shareable) {
        printNotes(
            {"Only report.pdf and report.docx are for investigators. The other files give the designs' settings."});
    }
    fmt::print("Simulated {} of {} in {}.\nWrote {}/results.csv\n", counted(run.results.trialsDone(), "trial"),
               counted(study.designs.size(), "design"), counted(plan->scenarios.size(), "scenario"), output.out);
}

} // namespace evenhand
