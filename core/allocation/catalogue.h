#pragma once

#include "core/allocation/procedure.h"
#include "core/base/keyed.h"
#include "core/base/problem.h"
#include "core/study/design.h"

namespace evenhand {

struct Study;

enum class ParameterKind {
    Number,
    WholeNumber,
    Probability,     ///< A number, shown as a slider.
    WholeNumbers,    ///< A list.
    Weights,         ///< A list, one per item of the method's list of whole numbers. Default: equal.
    FactorWeights,   ///< A list, one per factor of the design. Default: equal.
    VariableWeights, ///< A list, one per covariate of the design and then one per factor. Default: equal.
    FactorLimits,    ///< A list of whole numbers: one per factor of the design, and then one for the whole trial.
    Choice,          ///< A key of `choices`.
};

struct Choice {
    std::string key;
    std::string label;
    std::string wording; ///< A sentence for the method's wording.
};

struct Parameter {
    std::string key;
    std::string label;
    std::string help;
    ParameterKind kind;
    ParameterValue fallback; ///< Unused for weights.
    double lowest = 0;
    double highest = 0;
    std::vector<Choice> choices;
    bool prominent = false; ///< On the first screen, not folded away.
    /// Returns the lower end of the slider. It is set only if that depends on the allocation ratio.
    double (*lowestAt)(const Ratio&) = nullptr;
    bool defaultsToFactorCount = false;
    /// The values that the design finder tries and that a sweep offers.
    /// Block sizes are given as multiples of the ratio's sum.
    Numbers tried;

    std::string shortLabel;   ///< For the name of a design that the finder tries. Empty: the label.
    bool isOffAtZero = false; ///< A sweep then leaves it alone, so that it varies only the designs that use it.

    bool isWeights() const {
        return kind == ParameterKind::Weights || kind == ParameterKind::FactorWeights ||
               kind == ParameterKind::VariableWeights;
    }
    bool isWhole() const {
        return kind == ParameterKind::WholeNumber || kind == ParameterKind::WholeNumbers ||
               kind == ParameterKind::FactorLimits;
    }
    bool isList() const {
        return isWeights() || kind == ParameterKind::WholeNumbers || kind == ParameterKind::FactorLimits;
    }
    bool isPerFactor() const { return kind == ParameterKind::FactorWeights || kind == ParameterKind::FactorLimits; }
};

enum class FactorUse {
    None,    ///< Factors change nothing.
    Strata,  ///< The procedure runs separately in each combination of levels.
    Margins, ///< The procedure balances each factor's levels.
};

struct TrialSetting {
    Ratio ratio; ///< In lowest terms.
    int n = 0;

    /// The number of levels of each factor of the population. Empty until the patients are known.
    std::vector<size_t> levelCounts;
    bool hasFixedUnits = false; ///< Every trial allocates the same units, so a design may spend more time on them.
};

/// A design in one scenario, with every parameter filled in.
struct DesignSetup {
    Parameters parameters;
    FactorSet factors;
    Ratio ratio;
    int n = 0;

    /// The number of model terms for the design's factors: one per level, except each factor's first.
    size_t factorTerms = 0;

    FactorSet within; ///< For a method that balances margins. `factors` then holds none of these.
    std::vector<size_t> covariates;
    Numbers meanLimits; ///< For each covariate and then each factor. Infinite where there is none.
    bool hasFixedUnits = false;

    /// The factors whose levels a patient must share with the newcomer, to count at the newcomer's levels of `others`.
    FactorSet withinAnd(const FactorSet& others) const {
        FactorSet both = within;
        both.insert(both.end(), others.begin(), others.end());
        return both;
    }
    double number(const std::string& key) const { return std::get<double>(parameters.at(key)); }
    const Numbers& numbers(const std::string& key) const { return std::get<Numbers>(parameters.at(key)); }
    const std::string& choice(const std::string& key) const { return std::get<std::string>(parameters.at(key)); }
};

enum class Family { Basic, FixedSize, BoundedImbalance, BiasedCoin, Urn, Adaptive, AtOnce };

/// Describes one allocation method for the editor, the study file, validation and the help.
struct Method {
    std::string key;
    std::string name;
    std::string abbreviation; ///< For the names in a series of designs.
    std::string help;
    /// The rule in full sentences, for a protocol. Each {key} stands for that parameter's value.
    std::string wording;
    /// What a programmer needs besides the wording. Most methods need nothing.
    std::string details;
    std::string citation;
    Family family = Family::Basic;
    FactorUse factorUse = FactorUse::Strata;
    bool twoEqualArmsOnly = false;
    std::vector<Parameter> parameters;

    /// Returns a problem that the parameters' ranges and the fields above cannot detect. Its place is a key of the
    /// design. May be null.
    std::optional<Problem> (*check)(const DesignSetup&) = nullptr;
    /// Builds the allocator. `refusalOf` must have found no problem with the setup.
    Allocator (*prepare)(const DesignSetup&);
    /// Returns the parameters for a new design, if the defaults do not suit every ratio. May be null.
    Parameters (*suit)(const Ratio&) = nullptr;

    /// The sizes of its blocks. Null if it has no blocks.
    Numbers (*blockSizes)(const Parameters&) = nullptr;
    bool offersVaryingBlocks = false;
    bool isMinimization = false;
    bool takesCovariates = false;
    bool takesMeanLimits = false;
    bool makesPairs = false;
    bool isUnrestricted = false;   ///< Each patient's probabilities equal the ratio, whatever the earlier assignments.
    bool isUsualOnFactors = false; ///< A comparison of factor sets includes this method by default.

    /// Whether the method needs the sample size in advance.
    /// It then ends exactly in the ratio, and cannot be stratified.
    bool needsN() const { return family == Family::FixedSize; }
    /// Whether it allocates all units in one draw, and so needs them in advance.
    bool seesAllUnits() const { return family == Family::AtOnce; }
};

/// Those that allocate one patient at a time.
const std::vector<Method>& methods();
/// The same, and then those that see all units at once.
const std::vector<Method>& allMethods();
const Method& methodOf(const Design& design);

/// The design's parameters, with the defaults of those that it leaves out.
Parameters parametersOf(const Design& design);

/// Returns why the method cannot run with this setup and what to use instead, or nothing if it can run.
/// The problem's place is a key of the design.
std::optional<Problem> refusalOf(const Method& method, const DesignSetup& setup);

/// Builds the allocator for one design of the study. Throws an InputError if `refusalOf` finds a problem.
Allocator allocatorFor(const Study& study, size_t design, const TrialSetting& setting);

/// For a design that sees all units at once. Throws an InputError at that design if it cannot allocate these.
void requireAllocations(const Allocator& allocator, const Patients& units, size_t design);

DesignSetup setupOf(const Design& stated, const TrialSetting& setting, const Names& allFactors,
                    const Names& allCovariates = {});

/// Changes the design's factors. The weights and limits of those that stay are kept.
void setFactors(Design& design, const Names& factors);

} // namespace evenhand
