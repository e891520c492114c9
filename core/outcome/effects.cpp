#include "core/outcome/effects.h"

#include "core/base/problem.h"
#include "core/outcome/catalogue.h"

#include <algorithm>
#include <fmt/format.h>

namespace evenhand {

Numbers effectsOf(const Study& study, const Scenario& scenario) {
    Numbers effects(armNames(study).size(), outcomeKindOf(study).noEffect());
    for (size_t arm = 1; arm < effects.size() && !scenario.effect.empty(); ++arm) {
        effects[arm] = scenario.effect[std::min(arm, scenario.effect.size()) - 1];
    }
    return effects;
}

bool hasNoEffect(const Study& study, const Scenario& scenario) {
    return std::ranges::all_of(scenario.effect,
                               [&study](double effect) { return effect == outcomeKindOf(study).noEffect(); });
}

bool hasNoEffectAnywhere(const Study& study) {
    return std::ranges::all_of(study.scenarios, [&study](const Scenario& one) { return hasNoEffect(study, one); });
}

bool scalingMissesHazardRatio(const Study& study) {
    const auto* survival = study.outcome ? std::get_if<SurvivalOutcome>(&study.outcome->parameters) : nullptr;
    if (!survival || survival->effectModel != EffectModel::TimeScaling || hasNoEffectAnywhere(study)) {
        return false;
    }
    const auto* weibull = survival->baseline ? std::get_if<WeibullBaseline>(&*survival->baseline) : nullptr;
    return !weibull || weibull->shape != 1;
}

const Scenario& scenarioNamed(const Study& study, const std::string& name, const std::string& place) {
    // A non-inferiority trial is planned for arms that are equally good.
    const auto isUsual = [&study](const Scenario& one) { return hasNoEffect(study, one) == hasMargin(study); };
    const bool anyIsUsual = std::ranges::any_of(study.scenarios, isUsual);
    std::vector<const Scenario*> fitting;
    for (const Scenario& scenario : study.scenarios) {
        if (name.empty() ? !anyIsUsual || isUsual(scenario) : scenario.name == name) {
            fitting.push_back(&scenario);
        }
    }
    if (fitting.empty()) {
        throw InputError(place, fmt::format("There is no scenario {}. {}", inQuotes(name),
                                            suggestion(name, namesOf(study.scenarios))));
    }
    return *fitting[(fitting.size() - 1) / 2];
}

} // namespace evenhand
