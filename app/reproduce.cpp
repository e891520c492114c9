#include "app/commands.h"
#include "app/output_files.h"
#include "core/tasks/published/reproduction.h"
#include "ui/report/validation_report.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// The published examples are among the reference cases, so one run serves both.
std::vector<CaseOutcome> validateAndReproduce(std::vector<Reproduction>& published) {
    ValidationOptions options{.cancellation = interruption()};
    options.onSimulated = [&published](const std::string& example, const Results& results) {
        if (hasPublishedFigures(example)) {
            published.push_back(reproductionOf(example, results));
        }
    };
    return runValidation(validationCases(), options);
}

} // namespace

void reproduceCommand(const RunArguments& output) {
    const StudyArguments noArguments;
    const Study noStudy;
    OutputFiles files(noArguments, noStudy, output.out);
    AtomicFile& numbers = files.open("published.csv");
    AtomicFile& page = files.open("published.md");
    fmt::print(stderr, "Running the {}, which takes a minute or two.\n",
               output.report ? "reference cases" : "published examples");
    std::vector<Reproduction> published;
    std::vector<CaseOutcome> outcomes;
    if (output.report) {
        outcomes = validateAndReproduce(published);
        files.add("validation.csv", validationCsv(outcomes));
        withDrawing([&] { files.addDocument("validation-report", validationReportOf(outcomes)); });
    } else {
        published = reproducePublished({.cancellation = interruption()});
    }
    numbers.write(reproductionCsv(published));
    page.write(reproductionMarkdown(published));
    files.commit();
    fmt::print("Wrote {}published.csv and published.md to {}\n", output.report ? "the validation report, " : "",
               output.out);
    if (!std::ranges::all_of(outcomes, &CaseOutcome::passes)) {
        throw std::runtime_error(summaryOf(outcomes));
    }
    if (output.report) {
        fmt::print("{}\n", summaryOf(outcomes));
    }
}

} // namespace evenhand
