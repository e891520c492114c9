#include "core/study/scenario_grid.h"

#include "core/study/edits.h"
#include "core/study/limits.h"
#include "core/study/problem.h"

#include <fmt/format.h>

#include <algorithm>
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

std::string automaticName(const Study& study, const Scenario& scenario, bool withEffect, bool withRatio) {
    return fmt::format("N={}{}{}", scenario.n,
                       withEffect ? fmt::format(", HR {}", fmt::join(scenario.effect, "/")) : "",
                       withRatio ? ", " + ratioText(statedRatio(study, scenario)) : "");
}

bool hasAutomaticName(const Study& study, const Scenario& scenario) {
    const auto is = [&](bool withEffect, bool withRatio) {
        return scenario.name == automaticName(study, scenario, withEffect, withRatio);
    };
    return is(false, false) || is(true, false) || is(false, true) || is(true, true);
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

void replaceScenarios(Study& study, const std::vector<Scenario>& wanted) {
    if (wanted.size() > limits::listLength) {
        throw InputError("scenarios",
                         fmt::format("That makes more than {} scenarios. List fewer.", limits::listLength));
    }
    std::vector<Scenario> unnamed;
    for (const Scenario& scenario : wanted) {
        addIfNew(unnamed, {"", scenario.n, scenario.effect, statedRatio(study, scenario)});
    }
    std::vector<Scenario> named;
    for (Scenario scenario : unnamed) {
        const auto old = std::ranges::find_if(study.scenarios, [&](const Scenario& other) {
            return other.n == scenario.n && other.effect == scenario.effect &&
                   statedRatio(study, other) == scenario.ratio;
        });
        const bool withEffect = std::ranges::any_of(
            unnamed, [&](const Scenario& other) { return other.n == scenario.n && other.effect != scenario.effect; });
        const bool withRatio =
            std::ranges::any_of(unnamed, [&](const Scenario& other) { return other.ratio != scenario.ratio; });
        const bool keepsName = old != study.scenarios.end() && !hasAutomaticName(study, *old);
        scenario.name =
            unusedName(keepsName ? old->name : automaticName(study, scenario, withEffect, withRatio), namesOf(named));
        if (scenario.ratio == ratioOf(study, Scenario())) {
            scenario.ratio.clear();
        }
        named.push_back(scenario);
    }
    study.scenarios = named;
}

} // namespace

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

void setGrid(Study& study, const ScenarioGrid& grid) {
    const bool paired = grid.effectPerSize && grid.effects.size() == grid.sizes.size();
    std::vector<Scenario> scenarios;
    for (const Ratio& ratio : grid.ratios) {
        for (size_t effect = 0; effect < grid.effects.size(); ++effect) {
            for (size_t size = 0; size < grid.sizes.size() && scenarios.size() <= limits::listLength; ++size) {
                if (!paired || size == effect) {
                    scenarios.push_back({"", grid.sizes[size], grid.effects[effect], ratio});
                }
            }
        }
    }
    replaceScenarios(study, scenarios);
}

void setSampleSizes(Study& study, const std::vector<int>& sizes) {
    const std::vector<Scenario> old = study.scenarios.empty()
                                          ? std::vector<Scenario>{{.effect = study.outcome ? Numbers{1} : Numbers()}}
                                          : study.scenarios;
    std::vector<Scenario> scenarios;
    for (const int size : sizes) {
        const int nearest = std::ranges::min(old, {}, [size](const Scenario& one) { return std::abs(one.n - size); }).n;
        for (const Scenario& scenario : old) {
            if (scenario.n == nearest) {
                scenarios.push_back({"", size, scenario.effect, scenario.ratio});
            }
        }
    }
    replaceScenarios(study, scenarios);
}

void setRatios(Study& study, const std::vector<Ratio>& ratios) {
    setArmCount(study, ratios.front().size());
    std::vector<Scenario> scenarios;
    for (const Ratio& ratio : ratios) {
        for (const Scenario& scenario : study.scenarios) {
            addIfNew(scenarios, {"", scenario.n, scenario.effect, ratio});
        }
    }
    replaceScenarios(study, scenarios);
}

} // namespace evenhand
