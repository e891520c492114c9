#pragma once

#include "core/inference/test.h"
#include "core/study/keyed.h"

#include <memory>

namespace evenhand {

struct AnalysisSetup;

/// All that the editor, the study file, validation and the help know about a test.
struct TestKind {
    std::string key;
    std::string name;
    std::string abbreviation;
    std::string help;
    bool takesCovariates = false;
    bool takesTies = false;
    bool estimates = false;
    std::unique_ptr<Test> (*bind)(const TrialData&, const AnalysisSetup&);
};

/// An analysis with its names looked up.
struct AnalysisSetup {
    const TestKind* kind;
    FactorSet strata;
    FactorSet covariates;
    Ties ties;
    double alpha;
    int sides;
    size_t rerandomizations; ///< 0: the asymptotic test.
    /// The normal quantile of the interval that agrees with the test: 95% for a two-sided 0.05 or a one-sided 0.025.
    double criticalValue;
};

const std::vector<TestKind>& testKinds();
const TestKind& testKindOf(const Analysis& analysis);

AnalysisSetup setupOf(const Analysis& analysis, const Names& allFactors);

TestKind logRankKind();
TestKind coxKind();

} // namespace evenhand
