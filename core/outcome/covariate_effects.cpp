#include "core/outcome/covariate_effects.h"

#include "core/outcome/catalogue.h"
#include <algorithm>

namespace evenhand {

std::vector<CovariateEffect> statedEffectsOf(const std::vector<ModelCovariate>& covariates, const OutcomeKind& kind) {
    std::vector<CovariateEffect> effects;
    effects.reserve(covariates.size());
    for (const ModelCovariate& covariate : covariates) {
        effects.push_back({{covariate.mean, covariate.sd}, kind.onScale(covariate.effect.value_or(kind.noEffect()))});
    }
    return effects;
}

bool isPrognosticCovariate(const Study& study, size_t covariate) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return !model || model->covariates[covariate].correlationWithOutcome ||
           statedEffectsOf(model->covariates, outcomeKindOf(study))[covariate].perSd != 0;
}

bool isPrognosticFactor(const Study& study, size_t factor) {
    if (factor >= factorNames(study.population).size()) {
        return factor == centreOf(study) && study.recruitment->centreSd > 0;
    }
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return !model || model->factors[factor].isPrognostic();
}

bool hasPrognosticVariables(const Study& study) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    return (file && !file->strata.empty()) ||
           std::ranges::any_of(firstIndices(factorNames(study).size()),
                               [&study](size_t factor) { return isPrognosticFactor(study, factor); }) ||
           std::ranges::any_of(firstIndices(covariateNames(study.population).size()),
                               [&study](size_t covariate) { return isPrognosticCovariate(study, covariate); });
}

} // namespace evenhand
