#include "core/inference/catalogue.h"

namespace evenhand {

const std::vector<TestKind>& testKinds() {
    static const std::vector<TestKind> catalogue{
        logRankKind(),
        coxKind(),
    };
    return catalogue;
}

const TestKind& testKindOf(const Analysis& analysis) {
    return entryOf(testKinds(), analysis.test);
}

AnalysisSetup setupOf(const Analysis& analysis, const Names& allFactors) {
    return {.kind = &testKindOf(analysis),
            .strata = factorSetOf(analysis.strata, allFactors),
            .covariates = factorSetOf(analysis.covariates, allFactors),
            .ties = analysis.ties,
            .alpha = analysis.alpha,
            .sides = analysis.sides,
            .rerandomizations = static_cast<size_t>(analysis.rerandomizations.value_or(0)),
            .criticalValue = -normalQuantile(analysis.alpha / analysis.sides)};
}

} // namespace evenhand
