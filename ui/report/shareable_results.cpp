#include "ui/report/shareable_results.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/catalogue.h"
#include "core/inference/catalogue.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {

namespace {

/// A, B, …, Z, AA, AB, … A number after a design's name could be read as its block size.
std::string lettersFor(size_t position) {
    constexpr size_t alphabet = 26;
    return (position < alphabet ? "" : lettersFor(position / alphabet - 1)) +
           static_cast<char>('A' + position % alphabet);
}

template <typename Item, typename Kind>
void nameByKind(std::vector<Item>& items, Kind kindOf) {
    std::map<std::string, size_t> counts;
    for (const Item& item : items) {
        ++counts[kindOf(item).name];
    }
    std::map<std::string, size_t> named;
    for (Item& item : items) {
        const std::string& kind = kindOf(item).name;
        item.name = counts[kind] > 1 ? kind + " " + lettersFor(named[kind]++) : kind;
    }
}

} // namespace

Results shareableResults(Results results) {
    auto plan = std::make_shared<Plan>(*results.plan);
    Study& study = plan->study;
    const Names designs = namesOf(study.designs);
    nameByKind(study.designs, methodOf);
    nameByKind(study.analyses, testKindOf);
    for (Analysis& analysis : study.analyses) {
        analysis.name += analysis.strata.empty() ? "" : ", stratified";
        analysis.name += analysis.covariates.empty() ? "" : ", adjusted";
    }
    for (size_t index = 0; index < designs.size(); ++index) {
        study.designs[index].parameters.clear();
        if (designs[index] == results.plan->study.chosenDesign) {
            study.chosenDesign = study.designs[index].name;
        }
    }
    Names scenarios;
    for (Scenario& scenario : study.scenarios) {
        scenario.name = fmt::format("N={}", scenario.n);
        if (contains(scenarios, scenario.name)) {
            scenario.name += ", scenario " + lettersFor(scenarios.size());
        }
        scenarios.push_back(scenario.name);
    }
    study.title.clear();
    study.description.clear();
    study.reference.clear();
    AdviceByScenario warnings = results.advice ? *results.advice : *adviceByScenario(*results.plan);
    std::ranges::transform(warnings, warnings.begin(), warningsAmong);
    results.advice = std::make_shared<const AdviceByScenario>(std::move(warnings));
    results.plan = plan;
    results.curves.reset();
    return results;
}

} // namespace evenhand
