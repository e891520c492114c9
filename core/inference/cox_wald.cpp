#include "core/inference/catalogue.h"
#include "core/inference/cox.h"

namespace evenhand {
namespace {

class CoxWald final : public Test {
public:
    CoxWald(const TrialData& data, const AnalysisSetup& setup)
        : data_(data), setup_(setup), adjustment_(data.patients().size()) {
        for (const size_t factor : setup.covariates) {
            const FactorColumn& column = data.patients().factors[factor];
            adjustment_.addIndicators(column.levels, column.levelCount);
            termsAfter_.push_back(adjustment_.terms());
        }
    }

    TestResult apply(const Arms& arms) const override {
        // Treatment comes last: if the covariates determine it, it is what cannot be estimated.
        Covariates covariates = adjustment_;
        covariates.addIndicators(arms, 2);
        const std::vector<Coefficient> fit =
            fitCox(data_.riskSets(setup_.strata), covariates, setup_.ties, data_.cancellation());

        TestResult result;
        if (const Coefficient& treatment = fit.back(); treatment.isFinite()) {
            result = {true, treatment.estimate / treatment.standardError, treatment.estimate, treatment.standardError};
        }
        size_t term = 0;
        for (size_t i = 0; i < termsAfter_.size(); ++i) {
            bool used = false;
            for (; term < termsAfter_[i]; ++term) {
                used = used || fit[term].state != CoefficientState::Dropped;
            }
            if (!used) {
                result.droppedCovariates.push_back(setup_.covariates[i]);
            }
        }
        return result;
    }

private:
    const TrialData& data_;
    const AnalysisSetup& setup_;
    Covariates adjustment_;
    std::vector<size_t> termsAfter_; ///< Each covariate.
};

} // namespace

TestKind coxKind() {
    return {
        .key = "cox",
        .name = "Cox",
        .abbreviation = "Cox",
        .help = "The Wald test of treatment in a proportional hazards model, with its log hazard ratio.",
        .takesCovariates = true,
        .takesTies = true,
        .estimates = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<CoxWald>(data, setup);
        },
    };
}

} // namespace evenhand
