#include "core/allocation/catalogue.h"

#include "core/allocation/methods.h"
#include "core/study/study.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Leaves each factor in only one of `within` and `factors`. For a stratified method, the two lists mean the same.
Design withSeparateStrata(Design design) {
    const Method& method = methodOf(design);
    if (method.factorUse != FactorUse::Margins) {
        design.factors = allFactorsOf(design);
        design.within.clear();
        return design;
    }
    if (design.within.empty()) {
        return design;
    }
    // A list of the wrong length stays as it is, so that the method's check reports it.
    const Parameters usual = parametersOf({.method = design.method, .factors = design.factors});
    const Parameters given = parametersOf(design);
    const auto hasRightLength = [&](const Parameter& parameter) {
        return !parameter.isPerFactor() ||
               std::get<Numbers>(given.at(parameter.key)).size() == std::get<Numbers>(usual.at(parameter.key)).size();
    };
    if (std::ranges::all_of(method.parameters, hasRightLength)) {
        setFactors(design, without(design.factors, design.within));
    }
    return design;
}

} // namespace

// Each of these functions is defined in the source file of its procedure.
Method simpleMethod();
Method blocksMethod();
Method hadamardMethod();
Method randomAllocationMethod();
Method truncatedBinomialMethod();
Method maximalMethod();
Method bigStickMethod();
Method chenMethod();
Method asymptoticMaximalMethod();
Method efronMethod();
Method acceleratedCoinMethod();
Method smithMethod();
Method bayesianCoinMethod();
Method urnMethod();
Method blockUrnMethod();
Method ehrenfestUrnMethod();
Method massWeightedUrnMethod();
Method minimizationMethod();
Method thresholdMinimizationMethod();
Method huHuMethod();
Method atkinsonMethod();
Method brickTunnelMethod();
Method doublyAdaptiveMethod();
Method maximumEntropyMethod();
Method dropTheLoserMethod();
Method dynamicBalancingMethod();
Method minimalSufficientBalanceMethod();
Method randomSplitMethod();
Method matchedMethod();
Method constrainedMethod();

const std::vector<Method>& methods() {
    static const std::vector<Method> catalogue{
        simpleMethod(),
        blocksMethod(),
        hadamardMethod(),
        randomAllocationMethod(),
        truncatedBinomialMethod(),
        maximalMethod(),
        bigStickMethod(),
        chenMethod(),
        asymptoticMaximalMethod(),
        brickTunnelMethod(),
        efronMethod(),
        acceleratedCoinMethod(),
        smithMethod(),
        bayesianCoinMethod(),
        doublyAdaptiveMethod(),
        maximumEntropyMethod(),
        urnMethod(),
        blockUrnMethod(),
        ehrenfestUrnMethod(),
        massWeightedUrnMethod(),
        dropTheLoserMethod(),
        minimizationMethod(),
        thresholdMinimizationMethod(),
        huHuMethod(),
        atkinsonMethod(),
        dynamicBalancingMethod(),
        minimalSufficientBalanceMethod(),
    };
    return catalogue;
}

const std::vector<Method>& allMethods() {
    static const std::vector<Method> catalogue = [] {
        std::vector<Method> all = methods();
        all.insert(all.end(), {randomSplitMethod(), matchedMethod(), constrainedMethod()});
        return all;
    }();
    return catalogue;
}

const Method& methodOf(const Design& design) {
    return entryOf(allMethods(), design.method);
}

Parameters parametersOf(const Design& design) {
    Parameters filled = design.parameters;
    size_t listLength = 0;
    for (const Parameter& parameter : methodOf(design).parameters) {
        size_t weighted = parameter.kind == ParameterKind::Weights ? listLength : design.factors.size();
        if (parameter.kind == ParameterKind::VariableWeights) {
            weighted = design.covariates.size() + without(design.factors, design.within).size();
        }
        if (parameter.defaultsToFactorCount) {
            filled.try_emplace(parameter.key, static_cast<double>(design.factors.size()));
        }
        if (parameter.kind == ParameterKind::FactorLimits) {
            filled.try_emplace(parameter.key, Numbers(design.factors.size() + 1, std::get<double>(parameter.fallback)));
        }
        filled.try_emplace(parameter.key, parameter.isWeights() ? Numbers(weighted, 1) : parameter.fallback);
        if (parameter.kind == ParameterKind::WholeNumbers) {
            listLength = std::get<Numbers>(filled.at(parameter.key)).size();
        }
    }
    return filled;
}

void setFactors(Design& design, const Names& factors) {
    for (const Parameter& parameter : methodOf(design).parameters) {
        const auto given = design.parameters.find(parameter.key);
        if (!parameter.isPerFactor() || given == design.parameters.end()) {
            continue;
        }
        const Numbers old = std::get<Numbers>(given->second);
        const double usual = parameter.isWeights() ? 1 : std::get<double>(parameter.fallback);
        Numbers kept;
        for (const size_t position : factorSetOf(factors, design.factors)) {
            kept.push_back(position < std::min(old.size(), design.factors.size()) ? old[position] : usual);
        }
        if (parameter.kind == ParameterKind::FactorLimits) {
            kept.push_back(old.empty() ? usual : old.back());
        }
        given->second = kept;
    }
    for (const std::string& gone : without(design.factors, factors)) {
        design.meanLimits.erase(gone);
    }
    design.factors = factors;
}

DesignSetup setupOf(const Design& stated, const TrialSetting& setting, const Names& allFactors,
                    const Names& allCovariates) {
    const Design design = withSeparateStrata(stated);
    DesignSetup setup{.parameters = parametersOf(design),
                      .factors = factorSetOf(design.factors, allFactors),
                      .ratio = setting.ratio,
                      .n = setting.n,
                      .within = factorSetOf(design.within, allFactors),
                      .covariates = factorSetOf(design.covariates, allCovariates),
                      .hasFixedUnits = setting.hasFixedUnits};
    for (const Names& variables : {design.covariates, design.factors}) {
        for (const std::string& name : variables) {
            setup.meanLimits.push_back(design.meanLimits.contains(name)
                                           ? parseNumber(design.meanLimits.at(name)).value_or(HUGE_VAL)
                                           : HUGE_VAL);
        }
    }
    for (const size_t factor : setup.factors) {
        setup.factorTerms += setting.levelCounts.empty() ? 0 : setting.levelCounts[factor] - 1;
    }
    return setup;
}

std::optional<Problem> refusalOf(const Method& method, const DesignSetup& setup) {
    const int round = ratioSum(setup.ratio);
    if (method.twoEqualArmsOnly && setup.ratio != Ratio{1, 1}) {
        const char* alternative = "the block urn, the mass-weighted urn or permuted blocks";
        if (method.factorUse == FactorUse::Margins) {
            alternative = method.seesAllUnits() ? "constrained randomization" : "minimization";
        }
        return Problem{"method", fmt::format("Needs two equal arms. At {}, use {} in place of \"{}\".",
                                             ratioText(setup.ratio), alternative, method.name)};
    }
    const char* openEnded = method.twoEqualArmsOnly ? "the asymptotic maximal procedure" : "permuted blocks";
    if (method.needsN() && !setup.factors.empty()) {
        return Problem{"factors", fmt::format("Cannot be stratified. \"{}\" needs its number of patients in advance, "
                                              "and a stratum's is not known. Remove the factors, or use {}.",
                                              method.name, openEnded)};
    }
    if (method.needsN() && setup.n % round != 0) {
        return Problem{"method", fmt::format("Needs a sample size that the ratio divides. \"{}\" cannot split {} "
                                             "patients {}. Use {} patients, or {}.",
                                             method.name, setup.n, ratioText(setup.ratio),
                                             (setup.n / round + 1) * round, openEnded)};
    }
    return method.check ? method.check(setup) : std::nullopt;
}

Allocator allocatorFor(const Study& study, size_t design, const TrialSetting& setting) {
    const Method& method = methodOf(study.designs[design]);
    const DesignSetup setup =
        setupOf(study.designs[design], setting, factorNames(study), covariateNames(study.population));
    if (const auto problem = refusalOf(method, setup)) {
        throw InputError(placeOf("designs", design) + "." + problem->place, problem->message);
    }
    return method.prepare(setup);
}

void requireAllocations(const Allocator& allocator, const Patients& units, size_t design) {
    try {
        allocator.atOnce(units);
    } catch (const InputError& error) {
        const Problem& problem = error.problems().front();
        throw InputError(placeOf("designs", design) + "." + problem.place, problem.message);
    }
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
