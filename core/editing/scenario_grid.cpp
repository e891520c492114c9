#include "core/editing/scenario_grid.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/editing/edits.h"
#include "core/editing/moved_parts.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace evenhand {
namespace {

template <typename Item>
void addIfNew(std::vector<Item>& items, const Item& item) {
    if (std::ranges::find(items, item) == items.end()) {
        items.push_back(item);
    }
}

Ratio statedRatio(const Study& study, const Scenario& scenario) {
    return scenario.ratio.empty() ? ratioOf(study, scenario) : scenario.ratio;
}

std::string trendText(const Biases& biases) {
    return biases.trend == 0
               ? "no trend"
               : fmt::format("{} trend {}", keywords::trendShape[static_cast<size_t>(biases.trendShape)], biases.trend);
}

/// Names a scenario by its sample size and by the settings in which it differs from the other scenarios.
std::string automaticName(const Study& study, const Scenario& scenario, const std::vector<Scenario>& all) {
    std::string name = fmt::format("N={}", scenario.n);
    const auto addIfItVaries = [&](bool withinSize, auto describe) {
        const auto differs = [&](const Scenario& other) {
            return (!withinSize || other.n == scenario.n) && describe(other) != describe(scenario);
        };
        name += std::ranges::any_of(all, differs) ? ", " + describe(scenario) : "";
    };
    addIfItVaries(true, [&](const Scenario& one) {
        return fmt::format("{} {}", outcomeKindOf(study).effectAbbreviation, fmt::join(one.effect, "/"));
    });
    addIfItVaries(false, [&](const Scenario& one) { return ratioText(statedRatio(study, one)); });
    addIfItVaries(true, [](const Scenario& one) { return fmt::format("selection {}", one.biases.selection); });
    addIfItVaries(true, [](const Scenario& one) { return trendText(one.biases); });
    return name;
}

void setArmCount(Study& study, size_t count) {
    Names arms = armNames(study);
    if (arms.size() == count) {
        return;
    }
    arms.resize(std::min(arms.size(), count));
    while (arms.size() < count) {
        arms.push_back(unusedName("Experimental", arms));
    }
    study.arms.clear();
    if (armNames(study) != arms) {
        study.arms = arms;
    }
    for (Scenario& scenario : study.scenarios) {
        if (scenario.effect.size() > 1) {
            scenario.effect.resize(count - 1, scenario.effect.back());
        }
    }
}

} // namespace

void setScenarios(Study& study, const std::vector<Scenario>& wanted) {
    const auto bare = [&study](Scenario scenario) {
        scenario.name.clear();
        scenario.ratio = statedRatio(study, scenario) == ratioOf(study, Scenario()) ? Ratio() : scenario.ratio;
        return scenario;
    };
    std::vector<Scenario> unnamed;
    for (const Scenario& scenario : wanted) {
        addIfNew(unnamed, bare(scenario));
        if (unnamed.size() > limits::listLength) {
            throw InputError("scenarios",
                             fmt::format("That makes more than {} scenarios. List fewer.", limits::listLength));
        }
    }
    std::vector<Scenario> named;
    for (Scenario scenario : unnamed) {
        const auto old = std::ranges::find(study.scenarios, scenario, bare);
        const bool keepsName = old != study.scenarios.end() && old->name != automaticName(study, *old, study.scenarios);
        scenario.name = unusedName(keepsName ? old->name : automaticName(study, scenario, unnamed), namesOf(named));
        named.push_back(scenario);
    }
    study.scenarios = named;
}

void varyScenarios(Study& study, size_t variants, const std::function<void(Scenario&, size_t)>& change) {
    std::vector<Scenario> scenarios;
    for (size_t variant = 0; variant < std::min<size_t>(variants, limits::listLength + 1); ++variant) {
        for (Scenario scenario : study.scenarios) {
            change(scenario, variant);
            scenarios.push_back(scenario);
        }
    }
    setScenarios(study, scenarios);
}

ScenarioGrid gridOf(const Study& study) {
    ScenarioGrid grid;
    std::vector<std::pair<int, Numbers>> pairs;
    for (const Scenario& scenario : study.scenarios) {
        addIfNew(grid.sizes, scenario.n);
        addIfNew(grid.effects, scenario.effect);
        addIfNew(grid.ratios, statedRatio(study, scenario));
        addIfNew(pairs, {scenario.n, scenario.effect});
    }
    grid.effectPerSize = grid.effects.size() > 1 && pairs.size() == grid.sizes.size();
    if (grid.effectPerSize) {
        grid.effects.clear();
        for (const auto& pair : pairs) {
            grid.effects.push_back(pair.second);
        }
    }
    return grid;
}

void setEffects(Study& study, const std::vector<Numbers>& effects, bool perSize) {
    const std::vector<int> sizes = gridOf(study).sizes;
    const bool paired = perSize && effects.size() == sizes.size();
    varyScenarios(study, paired ? 1 : effects.size(), [&](Scenario& scenario, size_t variant) {
        scenario.effect =
            effects[paired ? static_cast<size_t>(std::ranges::find(sizes, scenario.n) - sizes.begin()) : variant];
    });
}

Consequences setSampleSizes(Study& study, const std::vector<int>& sizes) {
    const Study before = study;
    const std::vector<Scenario> old =
        study.scenarios.empty()
            ? std::vector<Scenario>{{.effect = study.outcome ? Numbers{outcomeKindOf(study).noEffect()} : Numbers()}}
            : study.scenarios;
    std::vector<Scenario> scenarios;
    for (const int size : sizes) {
        const int nearest = std::ranges::min(old, {}, [size](const Scenario& one) { return std::abs(one.n - size); }).n;
        for (const Scenario& scenario : old) {
            if (scenario.n == nearest) {
                scenarios.emplace_back(scenario).n = size;
            }
        }
    }
    setScenarios(study, scenarios);
    Consequences consequences = movedRatios(before, study);
    consequences.add(movedEffects(before, study));
    return consequences;
}

Consequences setRatios(Study& study, const std::vector<Ratio>& ratios) {
    const Study before = study;
    setArmCount(study, ratios.front().size());
    varyScenarios(study, ratios.size(),
                  [&ratios](Scenario& scenario, size_t variant) { scenario.ratio = ratios[variant]; });
    Consequences consequences = movedEffects(before, study);
    consequences.addIfChanged(StudyPart::ArmNames, "Arms", armNames(study), armNames(before));
    return consequences;
}

Consequences resizeTrial(Study& study, int from, int to) {
    std::vector<Scenario> scenarios = study.scenarios;
    for (Scenario& scenario : scenarios) {
        if (scenario.n == from) {
            resizeScenario(scenario, to);
        }
    }
    setScenarios(study, scenarios);
    Consequences consequences;
    if (Timing* timing = timingIn(study.outcome); timing && timing->targetEvents >= 1.0) {
        const double before = *timing->targetEvents;
        timing->targetEvents = std::ceil(before * to / from);
        consequences.addIfChanged(StudyPart::Outcome, "Target of events", {fmt::to_string(*timing->targetEvents)},
                                  {fmt::to_string(before)});
    }
    return consequences;
}

Consequences setTargetEvents(Study& study, int events) {
    Timing& timing = *timingIn(study.outcome);
    timing.targetEvents = events;
    Consequences consequences;
    if (const std::optional<double> time = std::exchange(timing.analysisTime, std::nullopt)) {
        consequences.add(StudyPart::Outcome, fmt::format("The analysis no longer comes at the time {}.", *time));
    }
    return consequences;
}

void resizeScenario(Scenario& scenario, int n) {
    if (std::optional<int>& from = scenario.biases.stepFrom; from && n >= 1) {
        from = 1 + static_cast<int>((*from - 1.0) * n / scenario.n);
    }
    scenario.n = n;
}

} // namespace evenhand
