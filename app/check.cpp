#include "app/commands.h"
#include "core/engine/plan.h"
#include "core/study/problem.h"

#include <fmt/format.h>

namespace evenhand {

void checkCommand(const StudyArguments& arguments) {
    const auto plan = makePlan(arguments.load());
    const Study& study = plan->study;
    fmt::print("The study is valid: {}, {}, {} each.\n", counted(study.scenarios.size(), "scenario"),
               counted(study.designs.size(), "design"), counted(static_cast<size_t>(study.trials), "trial"));
    for (const std::string& note : plan->source->notes) {
        fmt::print("Note: {}\n", note);
    }
    for (const Advice& advice : plan->advice) {
        fmt::print("Advice: {}\n", advice.text());
    }
}

} // namespace evenhand
