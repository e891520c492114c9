#include "app/commands.h"
#include "app/output_files.h"
#include "core/base/files.h"
#include "core/cohort/cluster_roles.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/views/figure_folder.h"
#include "ui/widgets/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

void printSummary(const RealTrialReport& report) {
    fmt::print("{}\n", allocationText(report).toStdString());
    for (const RealComparison& comparison : report.comparisons) {
        QStringList parts{statisticText(comparison)};
        if (comparison.isAsymptotic) {
            parts.append("p = " + pValueText(comparison.asymptoticP));
        }
        if (comparison.isRerandomized) {
            parts.append("re-randomization p = " + rerandomizedText(comparison));
        }
        if (comparison.setup.estimates()) {
            parts.append(toQt(comparison.setup.scale.name) + " " + estimateText(comparison));
        }
        if (const QString hypothesis = hypothesisText(comparison); !hypothesis.isEmpty()) {
            parts.append(hypothesis);
        }
        fmt::print("{}: {}\n", comparisonName(comparison).toStdString(), parts.join(", ").toStdString());
    }
    fmt::print("{}\n", selectionBiasText(report).toStdString());
}

/// Turns the study that planned a cluster trial into that of its patients' file.
Study withClusterPatients(Study study, const std::string& path, const AnalyzeArguments& analyze) {
    if (analyze.arm.empty() || analyze.response.empty()) {
        throw InputError("--data", "This study plans a cluster trial, so it names no columns of the patients' file. "
                                   "Give them with --arm and --response.");
    }
    const Table table = readTable(absolutePath(path, ""));
    const std::string cluster =
        table.column(analyze.cluster.empty() ? study.clusters->column : analyze.cluster, "--cluster").name;
    FilePopulation roles = rolesOfClusterPatients(study, table, cluster);
    roles.treatment = Treatment{table.column(analyze.arm, "--arm").name, armNames(study)};
    roles.response = table.column(analyze.response, "--response").name;
    study.clusters->column = cluster;
    std::ignore = changePatients(study, roles, outcomeForFile(study, roles, listedKindOf(study.outcome)));
    return study;
}

Study studyToAnalyze(const StudyArguments& arguments, const AnalyzeArguments& analyze) {
    StudyArguments withOwnData = arguments;
    withOwnData.data.clear();
    if (const Study planned = withOwnData.load();
        planned.clusters && statesOutcome(planned) && !arguments.data.empty()) {
        return withClusterPatients(planned, arguments.data, analyze);
    }
    if (!(analyze.cluster + analyze.arm + analyze.response).empty()) {
        throw InputError("", "--cluster, --arm and --response need --data and the study that planned a cluster trial. "
                             "Any other study names its own columns.");
    }
    return arguments.load();
}

} // namespace

void analyzeCommand(const StudyArguments& arguments, const RunArguments& output, const AnalyzeArguments& analyze) {
    Study study = studyToAnalyze(arguments, analyze);
    RealTrial& trial = study.realTrial;
    trial.design = analyze.design.empty() ? trial.design : analyze.design;
    trial.rerandomizations = analyze.rerandomizations.value_or(trial.rerandomizations);
    if (const auto set = std::ranges::find(keywords::referenceSet, analyze.referenceSet);
        set != keywords::referenceSet.end()) {
        trial.referenceSet = static_cast<ReferenceSet>(set - keywords::referenceSet.begin());
    }
    const std::string path = output.out + "/results.csv";
    protectInputs(path, arguments, study);
    const RealTrialReport report = analyzeRealTrial(study, {arguments.threads, interruption()});
    printNotes(report.notes);
    for (const std::string& warning : report.warnings) {
        fmt::print(stderr, "Warning: {}\n", warning);
    }
    OutputFiles files(arguments, study, output.out);
    files.open("results.csv").write(resultsCsv(report.rows()));
    if (!output.figures.empty()) {
        withDrawing([&] { files.addFigures(allChartsOf(report), output); });
    }
    printSummary(report);
    files.commit();
    fmt::print("Wrote {}\n", path);
}

} // namespace evenhand
