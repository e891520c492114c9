#include "core/editing/prognosis.h"

#include "core/outcome/catalogue.h"

#include <algorithm>

namespace evenhand {
namespace {

/// A centre has no order of levels, and a factor that is cut from a covariate has that covariate's effect.
bool takesStrength(const ModelFactor& factor) {
    return !factor.centre && factor.from.empty();
}

} // namespace

double effectOfStrength(Strength strength, const OutcomeKind& outcome) {
    const auto position = static_cast<size_t>(strength);
    if (outcome.synopsis.strengthIsBelowOne) {
        return Numbers{1, 0.67, 0.4}[position];
    }
    return outcome.isRatio ? Numbers{1, 1.5, 2.5}[position] : Numbers{0, 0.4, 0.8}[position];
}

std::string strengthText(Strength strength, const OutcomeKind& outcome) {
    const double size = effectOfStrength(strength, outcome);
    return outcome.isRatio ? fmt::format("{} {}", outcome.effectAbbreviation, size) : fmt::format("{} SD", size);
}

void setStrength(ModelFactor& factor, Strength strength, const Outcome& outcome) {
    const OutcomeKind& kind = outcomeKindOf(outcome);
    const size_t count = factor.levels.size();
    const double range = kind.onScale(effectOfStrength(strength, kind)) * kind.unitOf(outcome);
    factor.effects.clear();
    for (size_t level = 0; level < count && count > 1 && strength != Strength::None; ++level) {
        factor.effects.push_back(
            toDigits(kind.fromScale(range * static_cast<double>(level) / static_cast<double>(count - 1)), 3));
    }
}

bool hasOnlyIdleFactors(const Study& study) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return model && study.outcome && !study.clusters && std::ranges::any_of(model->factors, takesStrength) &&
           std::ranges::none_of(model->factors, &ModelFactor::isPrognostic);
}

Consequences assumePrognosticFactors(Study& study) {
    Names changed;
    for (ModelFactor& factor : std::get<ModelPopulation>(study.population).factors) {
        if (takesStrength(factor)) {
            setStrength(factor, Strength::Moderate, *study.outcome);
            changed.push_back(factor.name);
        }
    }
    Consequences consequences;
    consequences.add(StudyPart::Patients,
                     fmt::format("These factors now have an effect of {} from their first level to their last: {}. The "
                                 "power rests on that assumption.",
                                 strengthText(Strength::Moderate, outcomeKindOf(study)), listOrNone(changed)));
    return consequences;
}

} // namespace evenhand
