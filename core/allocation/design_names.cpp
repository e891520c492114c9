#include "core/allocation/design_names.h"

#include "core/tables/cell_text.h"

#include <fmt/format.h>

namespace evenhand {

std::string parameterValueText(const Parameter& parameter, const ParameterValue& value) {
    if (parameter.kind == ParameterKind::Choice) {
        return entryOf(parameter.choices, std::get<std::string>(value)).label;
    }
    return fmt::format(
        "{:.6g}", fmt::join(parameter.isList() ? std::get<Numbers>(value) : Numbers{std::get<double>(value)}, ", "));
}

std::string fullNameOf(const Design& design) {
    const Method& method = methodOf(design);
    Names parts;
    for (const Parameter& parameter : method.parameters) {
        if (const auto given = design.parameters.find(parameter.key); given != design.parameters.end()) {
            const auto* number = std::get_if<double>(&given->second);
            const std::string word = parameter.shortLabel.empty() ? matchKey(parameter.label) : parameter.shortLabel;
            const std::string label = parameter.isList() ? "" : word + " ";
            parts.push_back(label + parameterValueText(parameter, number ? toDigits(*number, 2) : given->second));
        }
    }
    Names balanced = design.factors;
    balanced.insert(balanced.end(), design.covariates.begin(), design.covariates.end());
    return method.name + (parts.empty() ? "" : fmt::format(" ({})", fmt::join(parts, ", "))) +
           (balanced.empty() ? "" : fmt::format(" by {}", fmt::join(balanced, ", "))) +
           (design.within.empty() ? "" : fmt::format(" within {}", fmt::join(design.within, ", ")));
}

} // namespace evenhand
