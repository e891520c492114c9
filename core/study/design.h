#pragma once

#include "core/base/names.h"

#include <map>
#include <variant>

namespace evenhand {

using ParameterValue = std::variant<double, Numbers, std::string>;
using Parameters = std::map<std::string, ParameterValue, std::less<>>;

struct Design {
    std::string name;
    std::string method;
    Names factors;
    Parameters parameters;  ///< Those that were set; the catalogue supplies the rest.
    bool useTicked = false; ///< Ticking a factor in the window rewrites `factors`.
    int marker = 0;         ///< Picks the colour and shape in every chart.
    Names within;           ///< The procedure runs separately in each stratum of these factors.
    Names covariates;       ///< The numeric variables that it balances, if its method takes any.
    /// By variable, the largest difference between two arms' means that a constrained draw allows. Each is a number.
    std::map<std::string, std::string> meanLimits;
    bool operator==(const Design&) const = default;
};

/// The design's `within`, and then its other factors.
Names allFactorsOf(const Design& design);

} // namespace evenhand
