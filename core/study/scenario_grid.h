#pragma once

#include "core/study/study.h"

namespace evenhand {

/// A study's scenarios as a designer types them: some sample sizes, some effects, some ratios.
struct ScenarioGrid {
    std::vector<int> sizes;
    std::vector<Numbers> effects; ///< Each is one scenario's `effect`.
    std::vector<Ratio> ratios;
    bool effectPerSize = false; ///< Effects go with the sizes in order, not in every combination.
};

ScenarioGrid gridOf(const Study& study);

/// Makes the scenarios of a grid. One that the study already has keeps a name that the user gave it.
void setGrid(Study& study, const ScenarioGrid& grid);

/// Keeps the scenarios of the sizes that stay. A new size copies those of the nearest old one.
void setSampleSizes(Study& study, const std::vector<int>& sizes);

/// Gives every scenario the ratio; with several, repeats the scenarios for each. The first sets the number of arms.
void setRatios(Study& study, const std::vector<Ratio>& ratios);

} // namespace evenhand
