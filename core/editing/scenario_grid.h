#pragma once

#include "core/editing/consequences.h"

#include <functional>

namespace evenhand {

/// A study's scenarios as a designer types them: some sample sizes, some effects, some ratios.
struct ScenarioGrid {
    std::vector<int> sizes;
    std::vector<Numbers> effects; ///< Each is one scenario's `effect`.
    std::vector<Ratio> ratios;
    bool effectPerSize = false; ///< Effects go with the sizes in order, not in every combination.
};

ScenarioGrid gridOf(const Study& study);

/// Sets the scenarios, removing duplicates and naming them automatically. A name that the user gave to an existing
/// scenario is kept. Throws an InputError if there are too many.
void setScenarios(Study& study, const std::vector<Scenario>& wanted);

/// Replaces each scenario by that many variants of it.
void varyScenarios(Study& study, size_t variants, const std::function<void(Scenario&, size_t variant)>& change);

/// Combines every effect with every sample size.
/// If `perSize` is set and there are as many effects as sizes, it pairs them in order instead.
void setEffects(Study& study, const std::vector<Numbers>& effects, bool perSize);

/// Keeps the scenarios of the sizes that stay. A new size copies those of the nearest old one.
Consequences setSampleSizes(Study& study, const std::vector<int>& sizes);

/// Gives every scenario the ratio; with several, repeats the scenarios for each. The first sets the number of arms.
Consequences setRatios(Study& study, const std::vector<Ratio>& ratios);

/// Changes the scenarios of one size to another. A target of events changes in proportion.
Consequences resizeTrial(Study& study, int from, int to);
/// For a survival trial: its final analysis then comes at this many events, and not at a fixed time.
Consequences setTargetEvents(Study& study, int events);

/// A step in the trend stays at the same share of the trial.
void resizeScenario(Scenario& scenario, int n);

} // namespace evenhand
