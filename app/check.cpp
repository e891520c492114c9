#include "app/commands.h"
#include "core/advice/plan_advice.h"
#include "core/simulation/plan.h"
#include "core/study_file/validation.h"
#include "core/tasks/real_trial/observed_trial.h"
#include "core/tasks/search/study_run.h"

#include <fmt/format.h>

namespace evenhand {

void checkCommand(const StudyArguments& arguments) {
    const Study study = arguments.load();
    if (study.scenarios.empty() && validate(study, Purpose::AnalyzeRealTrial).empty()) {
        const ObservedTrial trial = readObservedTrial(study, interruption());
        fmt::print("The study is valid for analyzing its real trial. It has no scenario to simulate.\nNote: {}\n",
                   fmt::join(trial.notes, "\nNote: "));
        for (const Advice& advice : adviceOnMargins(study)) {
            if (!advice.findings.empty()) {
                fmt::print("Advice: {}\n", advice.text());
            }
        }
        return;
    }
    const auto plan = makePlan(study, nullptr, interruption());
    checkSearches(study, interruption());
    fmt::print("The study is valid: {}, {}, {} each.\n", counted(study.scenarios.size(), "scenario"),
               counted(study.designs.size(), "design"), counted(static_cast<size_t>(study.trials), "trial"));
    for (const std::string& note : plan->source->notes) {
        fmt::print("Note: {}\n", note);
    }
    for (const Advice& advice : adviceOn(*plan)) {
        fmt::print("Advice: {}\n", advice.text());
    }
}

} // namespace evenhand
