#include "core/inference/adjustment.h"

#include <algorithm>

namespace evenhand {

Adjustment::Adjustment(const TrialData& data, const AnalysisSetup& setup, const Allocation& allocation)
    : covariates(data.patients().size()), data_(data), setup_(setup), names_(setup.covariateNames) {
    covariates.addVariables(data.patients(), setup.covariates);
    if (setup.usesOrder) {
        const Indices entry = data.entry.empty() ? firstIndices(data.patients().size()) : data.entry;
        Numbers shares;
        std::ranges::transform(entry, std::back_inserter(shares),
                               [&entry](double place) { return place / (entry.back() + 1); });
        covariates.addTerm(shares);
        names_.emplace_back("order");
    }
    if (setup.usesGuess) {
        covariates.addTerm(allocation.guesses);
        names_.emplace_back("guess");
    }
    if (setup.usesBlock) {
        withBlocks_ = refine(data.patients().strata(setup.strata), allocation.blocks);
    }
}

ModelProblem Adjustment::problem() const {
    const bool sorted = setup_.outcome->usesRiskSets && !withBlocks_;
    return {data_.outcomes(),     strata(),
            covariates,           setup_.ties,
            data_.cancellation(), sorted ? &data_.riskSets(setup_.strata) : nullptr};
}

ModelFit Adjustment::fit() const {
    if (setup_.kind->needsCluster) {
        const size_t units = data_.patients().size();
        const Strata clusters =
            setup_.isOfClusters ? Strata{units, firstIndices(units)} : data_.patients().strata(setup_.cluster);
        const ModelProblem clustered{data_.outcomes(), clusters, covariates, setup_.ties, data_.cancellation()};
        return setup_.outcome->hasLinearModel ? fitRandomIntercepts(clustered) : fitLogisticRandomIntercepts(clustered);
    }
    return setup_.outcome->fit(problem());
}

Names Adjustment::droppedIn(const ModelFit& fit) const {
    Names dropped;
    auto first = fit.coefficients.begin();
    for (size_t variable = 0; variable < names_.size(); ++variable) {
        const auto last = fit.coefficients.begin() + static_cast<std::ptrdiff_t>(covariates.variableEnds()[variable]);
        if (std::all_of(first, last, [](const Coefficient& one) { return one.state == CoefficientState::Dropped; })) {
            dropped.push_back(names_[variable]);
        }
        first = last;
    }
    return dropped;
}

} // namespace evenhand
