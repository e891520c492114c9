#include "core/inference/cluster_tests.h"
#include "core/inference/model_test.h"
#include "core/regression/two_arm_cox.h"

namespace evenhand {
namespace {

/// Gives the same result as the general Wald test, many times faster.
class UnadjustedTwoArmCox final : public Test {
public:
    UnadjustedTwoArmCox(const RiskSets& riskSets, Ties ties) : riskSets_(riskSets), ties_(ties) {}

    TestResult apply(const Allocation& allocation) const override {
        return waldTestOf(fitTwoArmCox(riskSets_, allocation.arms, ties_));
    }

private:
    const RiskSets& riskSets_;
    Ties ties_;
};

TestKind modelKind(TestKind kind) {
    kind.takesCovariates = true;
    kind.estimates = true;
    kind.takesMargin = true;
    kind.takesAllArms = true;
    kind.bind = bindModelTest;
    return kind;
}

} // namespace

TestKind coxKind() {
    TestKind kind =
        modelKind({.key = "cox",
                   .name = "Cox",
                   .abbreviation = "Cox",
                   .help = "The Wald, likelihood ratio or score test of treatment in a proportional hazards "
                           "model, with its log hazard ratio.",
                   .takesTies = true,
                   .takesStatistic = true,
                   .usesRanks = true,
                   .isSkewedByUnequalRatio = true});
    kind.bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
        if (setup.armCount == 2 && !setup.isAdjusted() && setup.modelStatistic == ModelStatistic::Wald) {
            return std::make_unique<UnadjustedTwoArmCox>(data.riskSets(setup.strata), setup.ties);
        }
        return bindModelTest(data, setup);
    };
    return kind;
}

TestKind ancovaKind() {
    return modelKind(
        {.key = "ancova",
         .name = "Linear model",
         .abbreviation = "LM",
         .help = "Analysis of covariance: the t-test of treatment by least squares, with an intercept per stratum."});
}

TestKind mixedKind() {
    return modelKind({.key = "mixed",
                      .name = "Mixed model",
                      .abbreviation = "MM",
                      .help = "The linear model with a random intercept for each centre or other cluster, fitted by "
                              "REML. In a cluster trial with a binary outcome, the logistic model.",
                      .takesStrata = false,
                      .takesBlocks = false,
                      .needsCluster = true,
                      .bindClusters = bindMixedToClusters});
}

TestKind logisticKind() {
    return modelKind(
        {.key = "logistic",
         .name = "Logistic",
         .abbreviation = "LOG",
         .help = "The Wald, likelihood ratio or score test of treatment in a logistic model, with its log odds ratio.",
         .takesStatistic = true,
         .isSkewedByUnequalRatio = true,
         .isBiasedBySmallBlocks = true});
}

TestKind proportionalOddsKind() {
    return modelKind({.key = "proportional_odds",
                      .name = "Proportional odds",
                      .abbreviation = "PO",
                      .help =
                          "The shift analysis: the Wald, likelihood ratio or score test of treatment in a cumulative "
                          "logistic model, with its log odds ratio of a better category.",
                      .takesStatistic = true,
                      .takesBlocks = false});
}

TestKind negativeBinomialKind() {
    return modelKind({.key = "negative_binomial",
                      .name = "Negative binomial",
                      .abbreviation = "NB",
                      .help = "The Wald, likelihood ratio or score test of treatment in a model of event rates that "
                              "estimates the dispersion, with its log rate ratio.",
                      .takesStatistic = true,
                      .takesBlocks = false,
                      .isSkewedByUnequalRatio = true});
}

} // namespace evenhand
