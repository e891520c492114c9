#include "core/outcome/outcome_correlations.h"

#include "core/base/descriptive.h"
#include "core/base/problem.h"
#include "core/base/standardizing.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/stated_effects.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace evenhand {

namespace {

/// How the covariates that are stated by a correlation relate to each other, and to the sum of all other effects.
struct CovariateRelations {
    Eigen::MatrixXd correlations;
    Eigen::VectorXd covariancesWithOthers; ///< Of each covariate, in SDs, with that sum.
    double varianceOfOthers = 0;
};

CovariateRelations relationsOf(const Study& study, const Indices& stated, const std::function<Patients()>& drawSample) {
    const auto& model = std::get<ModelPopulation>(study.population);
    const Eigen::Index count = std::ssize(stated);
    CovariateRelations relations{Eigen::MatrixXd::Identity(count, count), Eigen::VectorXd::Zero(count)};
    const bool othersHaveEffects =
        std::ranges::any_of(model.factors, &ModelFactor::isPrognostic) ||
        std::ranges::any_of(model.covariates, [](const ModelCovariate& one) { return one.effect.has_value(); });
    if (!othersHaveEffects && (count == 1 || model.correlation == 0)) {
        return relations;
    }

    const Patients sample = drawSample();
    const Numbers others = StatedEffects(model, outcomeKindOf(study), 0).predictorsOf(sample);
    const double sdOfOthers = meanAndSdOf(others).sd;
    relations.varianceOfOthers = sdOfOthers * sdOfOthers;
    const auto valuesOf = [&](Eigen::Index position) -> const Numbers& {
        return sample.covariates[stated[static_cast<size_t>(position)]];
    };
    for (Eigen::Index row = 0; row < count; ++row) {
        relations.covariancesWithOthers[row] = sdOfOthers * correlationOf(valuesOf(row), others);
        for (Eigen::Index column = 0; column < count; ++column) {
            relations.correlations(row, column) = correlationOf(valuesOf(row), valuesOf(column));
        }
    }
    return relations;
}

} // namespace

// If the outcome's SD is s, the effects b must solve R b + c = s r. R and c are the relations, and r is what was
// stated.
ModelPopulation withEffectsOfCorrelations(const Study& study, const std::function<Patients()>& drawSample) {
    ModelPopulation model = std::get<ModelPopulation>(study.population);
    Indices stated = firstIndices(model.covariates.size());
    std::erase_if(stated, [&model](size_t covariate) { return !model.covariates[covariate].correlationWithOutcome; });
    if (stated.empty()) {
        return model;
    }
    Eigen::VectorXd wanted(stated.size());
    for (size_t i = 0; i < stated.size(); ++i) {
        wanted[static_cast<Eigen::Index>(i)] = *model.covariates[stated[i]].correlationWithOutcome;
    }

    const CovariateRelations relations = relationsOf(study, stated, drawSample);
    const Eigen::LDLT<Eigen::MatrixXd> solver(relations.correlations);
    const Eigen::VectorXd perSdOfOutcome = solver.solve(wanted);
    const Eigen::VectorXd throughOthers = solver.solve(relations.covariancesWithOthers);
    const double explainedShare = wanted.dot(perSdOfOutcome);
    if (!(explainedShare < 1) || !(relations.correlations * perSdOfOutcome - wanted).isZero(1e-6)) {
        throw InputError("population.covariates",
                         "No outcome can have all these correlations. Give smaller ones, or state how the covariates "
                         "correlate with each other.");
    }

    double sd = outcomeKindOf(study).unitOf(*study.outcome);
    if (study.outcome->statedFor == StatedFor::Reference) { // The stated SD then leaves out every effect.
        const double centreSd = study.recruitment ? study.recruitment->centreSd : 0;
        const double unexplained = sd * sd + centreSd * centreSd + relations.varianceOfOthers -
                                   relations.covariancesWithOthers.dot(throughOthers);
        sd = std::sqrt(unexplained / (1 - explainedShare));
    }
    const Eigen::VectorXd effects = sd * perSdOfOutcome - throughOthers;
    for (size_t i = 0; i < stated.size(); ++i) {
        model.covariates[stated[i]].effect = effects[static_cast<Eigen::Index>(i)];
        model.covariates[stated[i]].correlationWithOutcome.reset();
    }
    return model;
}

} // namespace evenhand
