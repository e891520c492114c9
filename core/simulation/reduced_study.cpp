#include "core/simulation/reduced_study.h"

#include "core/allocation/catalogue.h"
#include "core/outcome/effects.h"
#include "core/simulation/outline.h"

#include <fmt/format.h>

namespace evenhand {

Study onlyScenario(const Study& study, const std::string& scenario, const std::string& place) {
    outlineOf(study); // The study's own problems come first.
    Study single = study;
    single.scenarios = {scenarioNamed(study, scenario, place + ".scenario")};
    single.balance = balanceSets(study);
    single.title.clear();
    single.description.clear();
    single.addsNullScenarios = false;
    single.realTrial = {};
    single.reference.clear();
    single.chosenDesign.clear();
    single.errorTarget.reset();
    single.sweep.reset();
    single.powerGoal.reset();
    single.designSearch.reset();
    single.list = {};
    return single;
}

Study plannedTrial(const Study& study, const std::string& design, const std::string& scenario) {
    outlineOf(study);
    const Scenario& largest = *std::ranges::max_element(study.scenarios, {}, &Scenario::n);
    const bool dependsOnN = methodOf(study.designs[designNamed(study, design, "--design")]).needsN();
    if (scenario.empty() && std::ranges::any_of(study.scenarios, [&](const Scenario& one) {
            return ratioOf(study, one) != ratioOf(study, largest) || (dependsOnN && one.n != largest.n);
        })) {
        throw InputError(
            "--scenario",
            fmt::format("The scenarios differ in their ratio or size. Name the one that the trial will use: {}.",
                        quotedList(namesOf(study.scenarios))));
    }
    Study trial =
        onlyScenario(study, scenarioNamed(study, scenario.empty() ? largest.name : scenario, "--scenario").name, "");
    trial.designs = {study.designs[designNamed(study, design, "--design")]};
    return trial;
}

} // namespace evenhand
