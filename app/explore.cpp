#include "app/commands.h"
#include "app/output_files.h"
#include "core/editing/edits.h"
#include "core/study_file/study_file.h"
#include "core/tasks/exploration/fitted_population.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/charts/drawing/figure_files.h"

#include <fmt/format.h>

#include <tuple>

namespace evenhand {

void exploreCommand(const StudyArguments& arguments, const RunArguments& output, bool fitsModel) {
    Study study = arguments.load();
    const CohortReport report = describeCohort(study, interruption());
    printNotes(report.notes);
    OutputFiles files(arguments, study, output.out);
    std::string written;
    const auto write = [&](const std::string& name, const std::string& text) {
        files.add(name, text);
        written += fmt::format("Wrote {}/{}\n", output.out, name);
    };
    const std::vector<Chart> charts = allChartsOf(report);
    Names stems;
    for (const Chart& chart : charts) {
        if (!chart.isEmpty()) {
            stems.push_back(unusedName(fileStem(chart.title).toStdString(), stems));
            write(stems.back() + ".csv", csvText(chart.numbers));
        }
    }
    if (fitsModel) {
        Study shared = study;
        const FittedPopulation fitted = fitPopulation(study, interruption());
        printNotes(fitted.notes);
        std::ignore = changePatients(shared, fitted.population, fitted.outcome);
        write("model.json", studyJson(shared, output.out));
    }
    if (!output.figures.empty()) {
        withDrawing([&] { files.addFigures(charts, output); });
    }
    files.commit();
    fmt::print("{}", written);
}

} // namespace evenhand
