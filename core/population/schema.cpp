#include "core/population/schema.h"
#include "core/study/study.h"

#include <algorithm>

namespace evenhand {

std::vector<size_t> PatientSchema::levelCounts() const {
    std::vector<size_t> counts;
    counts.reserve(factors.size());
    for (const FactorSchema& factor : factors) {
        counts.push_back(factor.levels.size());
    }
    return counts;
}

Variables PatientSchema::variablesNamed(const Names& names) const {
    const Names factorNames = namesOf(factors);
    return {factorSetOf(inOrderOf(names, factorNames), factorNames),
            factorSetOf(inOrderOf(names, covariates), covariates)};
}

Variables PatientSchema::allVariables() const {
    Names names = namesOf(factors);
    names.insert(names.end(), covariates.begin(), covariates.end());
    return variablesNamed(names);
}

Names PatientSchema::namesOfVariables(const Variables& variables) const {
    Names names;
    for (const size_t factor : variables.factors) {
        names.push_back(factors[factor].name);
    }
    for (const size_t covariate : variables.covariates) {
        names.push_back(covariates[covariate]);
    }
    return names;
}

size_t PatientSchema::termCount(const Variables& variables) const {
    size_t terms = variables.covariates.size();
    for (const size_t factor : variables.factors) {
        terms += std::max<size_t>(factors[factor].levels.size(), 1) - 1;
    }
    return terms;
}

PatientSchema schemaOf(const Study& study) {
    return schemaOf(study, std::vector<Names>(factorNames(study).size()));
}

PatientSchema schemaOf(const Study& study, const std::vector<Names>& levelNames) {
    PatientSchema schema{.covariates = covariateNames(study.population)};
    for (const std::string& name : factorNames(study)) {
        schema.factors.push_back({name, levelNames[schema.factors.size()]});
    }
    return schema;
}

} // namespace evenhand
