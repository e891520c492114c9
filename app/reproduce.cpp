#include "app/commands.h"
#include "app/output_files.h"
#include "core/tasks/published/reproduction.h"

#include <fmt/format.h>

namespace evenhand {

void reproduceCommand(const std::string& out) {
    const StudyArguments noArguments;
    const Study noStudy;
    OutputFiles files(noArguments, noStudy, out);
    AtomicFile& numbers = files.open("published.csv");
    AtomicFile& page = files.open("published.md");
    fmt::print(stderr, "Running the published examples, which takes about a minute.\n");
    const std::vector<Reproduction> all = reproducePublished({.cancellation = interruption()});
    numbers.write(reproductionCsv(all));
    page.write(reproductionMarkdown(all));
    files.commit();
    fmt::print("Wrote published.csv and published.md to {}\n", out);
}

} // namespace evenhand
