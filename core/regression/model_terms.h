#pragma once

#include "core/base/standardizing.h"
#include "core/population/patients.h"

#include <span>

namespace evenhand {

/// The columns of a regression, each in the patients' order of entry. A factor is held as its levels, so that one with
/// many of them needs little memory.
class ModelTerms {
public:
    explicit ModelTerms(size_t patients) : patients_(patients) {}

    size_t terms() const { return terms_.size(); }

    double valueAt(size_t index, size_t patient) const {
        const auto [variable, level] = terms_[index];
        const double value = variables_[variable][patient];
        return level == 0 ? value : static_cast<double>(value == level);
    }

    Numbers term(size_t index) const {
        const auto [variable, level] = terms_[index];
        Numbers values = variables_[variable];
        if (level > 0) {
            for (double& value : values) {
                value = value == level ? 1 : 0;
            }
        }
        return values;
    }

    template <typename Value>
    void addTerm(const std::vector<Value>& values) {
        terms_.push_back({variables_.size()});
        addVariable(values);
    }

    /// One 0/1 column for each level but the first.
    template <typename Code>
    void addIndicators(const std::vector<Code>& levels, size_t levelCount) {
        for (size_t level = 1; level < levelCount; ++level) {
            terms_.push_back({variables_.size(), static_cast<double>(level)});
        }
        addVariable(levels);
    }

    /// The terms of the chosen factors, and then one linear term for each chosen covariate.
    void addVariables(const Patients& patients, const Variables& variables) {
        for (const size_t factor : variables.factors) {
            addIndicators(patients.factors[factor].levels, patients.factors[factor].levelCount);
        }
        for (const size_t covariate : variables.covariates) {
            // This keeps the fit independent of the covariate's origin and unit.
            addTerm(standardized(patients.covariates[covariate]));
        }
    }

    /// For each patient, the sum of the terms, each multiplied by its slope.
    Numbers times(const Numbers& slopes) const {
        Numbers sums(patients_, 0);
        for (size_t index = 0; index < terms(); ++index) {
            for (size_t patient = 0; patient < patients_; ++patient) {
                sums[patient] += slopes[index] * valueAt(index, patient);
            }
        }
        return sums;
    }

    /// For each variable in the order of adding, the number of terms up to and including its own.
    const std::vector<size_t>& variableEnds() const { return variableEnds_; }

private:
    struct Term {
        size_t variable;
        double level = 0; ///< The level that it indicates, or 0 if the variable is numeric.
    };

    template <typename Value>
    void addVariable(const std::vector<Value>& values) {
        variables_.emplace_back(values.begin(), values.end());
        variableEnds_.push_back(terms());
    }

    size_t patients_;
    std::vector<Numbers> variables_;
    std::vector<Term> terms_;
    std::vector<size_t> variableEnds_;
};

} // namespace evenhand
