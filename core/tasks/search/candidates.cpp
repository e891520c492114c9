#include "core/tasks/search/candidates.h"

#include "core/allocation/design_names.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

/// Every subset of up to three factors. Of more, each alone and then the first two, the first three, and so on.
std::vector<Names> factorSetsAmong(const Names& factors) {
    constexpr size_t mostInSubsets = 3;
    std::vector<Names> sets{{}};
    for (auto factor = factors.begin(); factor != factors.end(); ++factor) {
        for (Names set : factors.size() <= mostInSubsets ? sets : std::vector<Names>(1)) {
            set.push_back(*factor);
            sets.push_back(set);
        }
        if (factors.size() > mostInSubsets && factor != factors.begin()) {
            sets.emplace_back(factors.begin(), factor + 1);
        }
    }
    std::ranges::stable_sort(sets, {}, &Names::size);
    return sets;
}

std::vector<ParameterValue> valuesToTry(const Parameter& parameter, double round, size_t factors) {
    std::vector<ParameterValue> values;
    if (parameter.kind == ParameterKind::FactorLimits) {
        for (const double limit : parameter.tried) {
            Numbers limits(factors + 1, limit);
            values.emplace_back(limits);
            limits.back() *= 2;
            values.emplace_back(limits);
        }
        return values;
    }
    for (const double value : parameter.tried) {
        values.push_back(parameter.isList() ? ParameterValue(Numbers{round * value}) : value);
    }
    for (size_t i = 0; parameter.isList() && i + 3 < parameter.tried.size(); ++i) {
        values.emplace_back(Numbers{round * parameter.tried[i], round * parameter.tried[i + 1]});
        values.emplace_back(
            Numbers{round * parameter.tried[i], round * parameter.tried[i + 1], round * parameter.tried[i + 2]});
    }
    return values;
}

std::vector<Parameters> parameterGridOf(const Method& method, const Ratio& ratio, size_t factors) {
    std::vector<Parameters> grid(1);
    for (const Parameter& parameter : method.parameters) {
        std::vector<Parameters> extended;
        for (Parameters parameters : grid) {
            for (const ParameterValue& value : valuesToTry(parameter, ratioSum(ratio), factors)) {
                parameters[parameter.key] = value;
                extended.push_back(parameters);
            }
        }
        grid = extended.empty() ? grid : extended;
    }
    return grid;
}

/// The ways in which the method can use these factors. Minimization is also tried within each centre.
std::vector<Design> formsOf(const Method& method, const Names& factors, const Study& study) {
    const Design plain{.method = method.key,
                       .factors = factors,
                       .covariates = method.takesCovariates ? covariateNames(study.population) : Names()};
    const bool hasVariables = !factors.empty() || !plain.covariates.empty();
    if (method.factorUse != FactorUse::Strata && hasVariables != (method.factorUse == FactorUse::Margins)) {
        return {};
    }
    std::vector<Design> forms{plain};
    const Names centre = centreOf(study) ? Names{factorNames(study)[*centreOf(study)]} : Names();
    if (const Names others = without(factors, centre);
        method.isMinimization && method.isUsualOnFactors && !others.empty() && others != factors) {
        forms.push_back({.method = method.key, .factors = others, .within = centre});
    }
    return forms;
}

} // namespace

std::vector<Design> candidatesFor(const Study& study, const std::vector<size_t>& levelCounts, const Names& methodKeys) {
    const Names factors = factorNames(study);
    const TrialSetting setting{ratioOf(study, study.scenarios.front()), study.scenarios.front().n, levelCounts};
    std::vector<Design> candidates;
    for (const Names& set : factorSetsAmong(study.tickedFactors.empty() ? factors : study.tickedFactors)) {
        for (const Method& method : methods()) {
            if (!methodKeys.empty() && !contains(methodKeys, method.key)) {
                continue;
            }
            for (Design design : formsOf(method, set, study)) {
                for (const Parameters& parameters : parameterGridOf(method, setting.ratio, design.factors.size())) {
                    design.parameters = parameters;
                    design.name = fullNameOf(design);
                    if (!refusalOf(method, setupOf(design, setting, factors, covariateNames(study.population)))) {
                        candidates.push_back(design);
                    }
                }
            }
        }
    }
    return candidates;
}

} // namespace evenhand
