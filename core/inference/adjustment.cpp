#include "core/inference/adjustment.h"

#include <algorithm>

namespace evenhand {

Adjustment::Adjustment(const TrialData& data, const AnalysisSetup& setup, const Allocation& allocation)
    : covariates(data.patients().size()), data_(data), setup_(setup) {
    for (size_t i = 0; i < setup.covariates.size(); ++i) {
        const FactorColumn& column = data.patients().factors[setup.covariates[i]];
        covariates.addIndicators(column.levels, column.levelCount);
        termsUpTo_.emplace_back(setup.covariateNames[i], covariates.terms());
    }
    if (setup.usesOrder) {
        const Indices entry = data.entry.empty() ? firstIndices(data.patients().size()) : data.entry;
        Numbers shares;
        std::ranges::transform(entry, std::back_inserter(shares),
                               [&entry](double place) { return place / (entry.back() + 1); });
        covariates.addTerm(shares);
        termsUpTo_.emplace_back("order", covariates.terms());
    }
    if (setup.usesGuess) {
        covariates.addTerm(allocation.guesses);
        termsUpTo_.emplace_back("guess", covariates.terms());
    }
    if (setup.usesBlock) {
        withBlocks_ = refine(data.patients().strata(setup.strata), allocation.blocks);
    }
}

ModelFit Adjustment::fit() const {
    const bool sorted = setup_.outcome == OutcomeType::Survival && !withBlocks_;
    return fitModel({setup_.outcome, data_.outcomes(), strata(), covariates, setup_.ties, data_.cancellation(),
                     sorted ? &data_.riskSets(setup_.strata) : nullptr});
}

Names Adjustment::droppedIn(const ModelFit& fit) const {
    Names dropped;
    auto first = fit.coefficients.begin();
    for (const auto& [name, end] : termsUpTo_) {
        const auto last = fit.coefficients.begin() + static_cast<std::ptrdiff_t>(end);
        if (std::all_of(first, last, [](const Coefficient& one) { return one.state == CoefficientState::Dropped; })) {
            dropped.push_back(name);
        }
        first = last;
    }
    return dropped;
}

} // namespace evenhand
