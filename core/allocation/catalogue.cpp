#include "core/allocation/catalogue.h"

#include "core/allocation/methods.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {

const std::vector<Method>& methods() {
    static const std::vector<Method> catalogue{
        simpleMethod(),
        blocksMethod(),
        minimizationMethod(),
    };
    return catalogue;
}

const Method& methodOf(const Design& design) {
    return entryOf(methods(), design.method);
}

Parameters parametersOf(const Design& design) {
    Parameters filled = design.parameters;
    size_t listLength = 0;
    for (const Parameter& parameter : methodOf(design).parameters) {
        const size_t weighted = parameter.kind == ParameterKind::Weights ? listLength : design.factors.size();
        filled.try_emplace(parameter.key, parameter.isWeights() ? Numbers(weighted, 1) : parameter.fallback);
        if (parameter.kind == ParameterKind::WholeNumbers) {
            listLength = std::get<Numbers>(filled.at(parameter.key)).size();
        }
    }
    return filled;
}

DesignSetup setupOf(const Design& design, const TrialSetting& setting, const Names& allFactors) {
    return {parametersOf(design), factorSetOf(design.factors, allFactors), setting.ratio, setting.n};
}

std::optional<Problem> checkWeights(const DesignSetup& setup, const std::string& key, size_t count,
                                    std::string_view item) {
    const Numbers& weights = setup.numbers(key);
    if (weights.size() != count) {
        return Problem{key, fmt::format("Found {} for {}. Give one each, or none for equal weights.",
                                        counted(weights.size(), "weight"), counted(count, item))};
    }
    if (count > 0 && std::ranges::max(weights) == 0) {
        return Problem{key, "All weights are 0. Make at least one positive."};
    }
    return std::nullopt;
}

} // namespace evenhand
