#pragma once

#include "core/population/patients.h"

namespace evenhand {

struct Study;

struct FactorSchema {
    std::string name;
    Names levels;
};

/// The variables that every patient has, in the order of the columns of `Patients`.
struct PatientSchema {
    std::vector<FactorSchema> factors;
    Names covariates; ///< Numeric variables.

    std::vector<size_t> levelCounts() const;
    /// The variables with these names. Other names are skipped.
    Variables variablesNamed(const Names& names) const;
    Variables allVariables() const;
    /// The factors' names, and then the covariates'.
    Names namesOfVariables(const Variables& variables) const;
    /// The number of terms that these variables add to a model: one per covariate, and one per level after the first.
    size_t termCount(const Variables& variables) const;
};

/// Only the names. The factors have no levels, since a data file's are known only once it is read.
PatientSchema schemaOf(const Study& study);
/// The same with the levels of each factor.
PatientSchema schemaOf(const Study& study, const std::vector<Names>& levelNames);

} // namespace evenhand
