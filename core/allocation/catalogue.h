#pragma once

#include "core/allocation/procedure.h"
#include "core/study/keyed.h"
#include "core/study/problem.h"

namespace evenhand {

enum class ParameterKind {
    Probability,   ///< A number, shown as a slider.
    WholeNumbers,  ///< A list.
    Weights,       ///< A list, one per item of the method's list of whole numbers. Default: equal.
    FactorWeights, ///< A list, one per factor of the design. Default: equal.
    Choice,        ///< A key of `choices`.
};

struct Choice {
    std::string key;
    std::string label;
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
    /// Where a slider starts, if that depends on the ratio.
    double (*lowestAt)(const Ratio&) = nullptr;

    bool isWeights() const { return kind == ParameterKind::Weights || kind == ParameterKind::FactorWeights; }
    bool isWhole() const { return kind == ParameterKind::WholeNumbers; }
    bool isList() const { return isWeights() || kind == ParameterKind::WholeNumbers; }
};

enum class FactorUse {
    None,    ///< Factors change nothing.
    Strata,  ///< The procedure runs separately in each combination of levels.
    Margins, ///< The procedure balances each factor's levels.
};

struct TrialSetting {
    Ratio ratio; ///< In lowest terms.
    int n = 0;
};

/// A design in one scenario, with every parameter filled in.
struct DesignSetup {
    Parameters parameters;
    FactorSet factors;
    Ratio ratio;
    int n = 0;

    double number(const std::string& key) const { return std::get<double>(parameters.at(key)); }
    const Numbers& numbers(const std::string& key) const { return std::get<Numbers>(parameters.at(key)); }
    const std::string& choice(const std::string& key) const { return std::get<std::string>(parameters.at(key)); }
};

/// All that the editor, the study file, validation and the help know about a procedure.
struct Method {
    std::string key;
    std::string name;
    std::string abbreviation; ///< For the names in a series of designs.
    std::string help;
    std::string citation;
    FactorUse factorUse;
    std::vector<Parameter> parameters;

    /// What the parameters' ranges cannot express. The problem's place is a key of the design.
    std::optional<Problem> (*check)(const DesignSetup&);
    /// Needs a setup that passed `check`.
    ProcedureFactory (*prepare)(const DesignSetup&);
    /// Parameters for a new design, where the defaults would not suit the ratio. May be null.
    Parameters (*suit)(const Ratio&) = nullptr;
};

const std::vector<Method>& methods();
const Method& methodOf(const Design& design);

/// The design's parameters, with the defaults of those that it leaves out.
Parameters parametersOf(const Design& design);

DesignSetup setupOf(const Design& design, const TrialSetting& setting, const Names& allFactors);

} // namespace evenhand
