#include "core/inference/catalogue.h"

#include "core/base/problem.h"
#include "core/base/solvers.h"
#include "core/inference/cluster_tests.h"
#include "core/inference/complete_cases.h"
#include "core/inference/margin.h"
#include "core/outcome/catalogue.h"
#include "core/population/schema.h"
#include "core/study/keywords.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace evenhand {
namespace {

std::unique_ptr<Test> bindToUnits(const TrialData& data, const AnalysisSetup& setup) {
    if (!setup.isOfClusters) {
        return setup.kind->bind(data, setup);
    }
    return setup.kind->bindClusters ? setup.kind->bindClusters(data, setup) : bindIgnoringClusters(data, setup);
}

class ArmAgainstControl final : public Test {
public:
    ArmAgainstControl(const TrialData& data, const AnalysisSetup& setup)
        : data_(data), arm_(setup.arm), twoArms_(setup) {
        twoArms_.armCount = 2;
        twoArms_.arm = 1;
    }

    TestResult apply(const Allocation& allocation) const override {
        Indices kept;
        for (std::uint32_t patient = 0; patient < allocation.arms.size(); ++patient) {
            if (const Arm arm = allocation.arms[patient]; arm == 0 || arm == arm_) {
                kept.push_back(patient);
            }
        }
        if (kept.empty()) {
            return {};
        }
        Allocation reduced = allocation.subset(kept);
        std::ranges::replace(reduced.arms, static_cast<Arm>(arm_), Arm{1});
        const Patients patients = data_.patients().subset(kept);
        TrialData data(patients, data_.outcomes().subset(kept), data_.cancellation());
        data.entry = data_.entryOf(kept);
        const Visits visits = data_.visits ? data_.visits->ofPatients(kept) : Visits();
        data.visits = data_.visits ? &visits : nullptr;
        TestResult result = bindToUnits(data, twoArms_)->apply(reduced);
        if (std::isnan(result.controlShare)) {
            result.controlShare = controlShareOf(allocation.arms, arm_);
        }
        return result;
    }

    std::optional<SumForm> sumForm() const override {
        // A model's covariates would have to be fitted again in each pair of arms.
        return twoArms_.kind->takesCovariates || twoArms_.isOfClusters
                   ? std::nullopt
                   : twoArms_.kind->bind(data_, twoArms_)->pairForm(arm_);
    }

private:
    const TrialData& data_;
    size_t arm_;
    AnalysisSetup twoArms_;
};

} // namespace

bool AnalysisSetup::sharesStatisticWith(const AnalysisSetup& other) const {
    return arm == other.arm && sharesModelWith(other);
}

bool AnalysisSetup::sharesModelWith(const AnalysisSetup& other) const {
    const auto parts = [](const AnalysisSetup& one) {
        return std::tie(one.kind, one.strata, one.covariates, one.usesBlock, one.usesOrder, one.usesGuess, one.ties,
                        one.levels, one.margin, one.modelStatistic, one.allArms, one.contrast, one.cluster);
    };
    return parts(*this) == parts(other);
}

Variables AnalysisSetup::variables() const {
    Variables all = covariates;
    all.factors.insert(all.factors.begin(), strata.begin(), strata.end());
    all.factors.insert(all.factors.end(), cluster.begin(), cluster.end());
    return all;
}

int AnalysisSetup::direction() const {
    return sides == 1 && !isGlobal() ? outcome->benefitSign : 0;
}

double AnalysisSetup::extremeness(double statistic) const {
    return direction() == 0 ? std::abs(statistic) : direction() * statistic;
}

// Each is defined beside its test.
TestKind logRankKind();
TestKind coxKind();
TestKind tKind();
TestKind welchKind();
TestKind ancovaKind();
TestKind wilcoxonKind();
TestKind proportionsKind();
TestKind fisherKind();
TestKind logisticKind();
TestKind proportionalOddsKind();
TestKind negativeBinomialKind();
TestKind residualRanksKind();
TestKind adjustedLogRankKind();
TestKind mixedKind();
TestKind riskDifferenceKind();
TestKind standardizedKind();
TestKind clusterMeansKind();

const std::vector<TestKind>& testKinds() {
    const auto forOutcomes = [](Names outcomes, TestKind test) {
        test.outcomes = std::move(outcomes);
        return test;
    };
    static const std::vector<TestKind> catalogue{
        forOutcomes({"survival"}, logRankKind()),
        forOutcomes({"survival"}, adjustedLogRankKind()),
        forOutcomes({"survival"}, coxKind()),
        forOutcomes({"normal"}, tKind()),
        forOutcomes({"normal"}, welchKind()),
        forOutcomes({"normal"}, ancovaKind()),
        forOutcomes({"normal"}, mixedKind()),
        forOutcomes({"ordinal"}, proportionalOddsKind()),
        forOutcomes({"normal", "ordinal"}, wilcoxonKind()),
        forOutcomes({"binary"}, proportionsKind()),
        forOutcomes({"binary"}, fisherKind()),
        forOutcomes({"binary"}, riskDifferenceKind()),
        forOutcomes({"binary"}, logisticKind()),
        forOutcomes({"binary", "normal"}, standardizedKind()),
        forOutcomes({"count"}, negativeBinomialKind()),
        forOutcomes(outcomeKeys(), residualRanksKind()),
        clusterMeansKind(),
    };
    return catalogue;
}

const TestKind& testKindOf(const Analysis& analysis) {
    return entryOf(testKinds(), analysis.test);
}

std::optional<std::string> refusalOf(const TestKind& test, const std::optional<Outcome>& outcome) {
    if (!outcome) {
        return "Needs an outcome. The study has none to analyze: add one, or remove this analysis.";
    }
    const OutcomeKind& kind = outcomeKindOf(*outcome);
    if (test.outcomes.empty()) {
        return fmt::format(R"(Needs a cluster trial. For one that randomizes patients, use "{}".)",
                           entryOf(testKinds(), kind.tests.plain).name);
    }
    if (!contains(test.outcomes, kind.key)) {
        return fmt::format(R"(Needs {} outcome. For {} one, use "{}" in place of "{}".)",
                           withArticle(fmt::to_string(fmt::join(test.outcomes, " or "))), withArticle(kind.key),
                           entryOf(testKinds(), kind.tests.plain).name, test.name);
    }
    return std::nullopt;
}

std::optional<std::string> refusalIn(const Study& study, const TestKind& test) {
    return study.clusters && study.outcome && test.bindClusters ? std::nullopt : refusalOf(test, study.outcome);
}

double onScaleOf(MeanContrast contrast, double mean) {
    if (contrast == MeanContrast::Difference) {
        return mean;
    }
    return contrast == MeanContrast::RatioOfMeans ? std::log(mean) : logit(mean);
}

EstimateScale scaleOf(const Analysis& analysis, const OutcomeKind& outcome) {
    EstimateScale ofEffect{outcome.effectName, outcome.isRatio};
    if (!testKindOf(analysis).comparesMeans || analysis.contrast == MeanContrast::OddsRatio) {
        return ofEffect;
    }
    if (analysis.contrast == MeanContrast::RatioOfMeans) {
        return {outcome.mean.ratioName, true, false};
    }
    return outcome.isRatio ? EstimateScale{outcome.mean.differenceName, false, false} : ofEffect;
}

std::optional<std::string> whyNotRerandomized(const Analysis& analysis, const OutcomeKind& outcome) {
    if (analysis.margin && (outcome.isRatio || scaleOf(analysis, outcome).isRatio)) {
        return "Re-randomization needs each patient's outcome in the other arm. A margin gives that only as a "
               "difference in a normal outcome. Use the asymptotic test.";
    }
    if (testKindOf(analysis).isExact) {
        return "An exact test has its own reference distribution. To re-randomize, use the test of proportions.";
    }
    if (analysis.multiplicity == Multiplicity::Dunnett) {
        return "Dunnett's test relies on the normal or t distribution. With re-randomization, use Holm's.";
    }
    return std::nullopt;
}

std::vector<AnalysisSetup> setupsOf(const Study& study) {
    const PatientSchema schema = schemaOf(study);
    const size_t armCount = armNames(study).size();
    std::vector<AnalysisSetup> setups;
    for (size_t index = 0; index < study.analyses.size(); ++index) {
        const Analysis& analysis = study.analyses[index];
        const Variables covariates = schema.variablesNamed(analysis.covariates);
        const Names names = schema.namesOfVariables(covariates);
        const auto uses = [&](const char* word) {
            return contains(analysis.covariates, word) && !contains(names, word);
        };
        const EstimateScale scale = scaleOf(analysis, outcomeKindOf(study));
        const bool hasGlobalTest = armCount > 2 && testKindOf(analysis).hasGlobalTest && !analysis.margin;
        for (size_t arm = hasGlobalTest ? 0 : 1; arm < armCount; ++arm) {
            setups.push_back({.kind = &testKindOf(analysis),
                              .index = index,
                              .outcome = &outcomeKindOf(study),
                              .armCount = armCount,
                              .arm = arm,
                              .strata = schema.variablesNamed(analysis.strata).factors,
                              .covariates = covariates,
                              .covariateNames = names,
                              .usesBlock = uses("block"),
                              .usesOrder = uses("order"),
                              .usesGuess = uses("guess"),
                              .ties = analysis.ties,
                              .levels = analysis.levels,
                              .alpha = analysis.alpha,
                              .sides = analysis.sides,
                              .rerandomizations = static_cast<size_t>(analysis.rerandomizations.value_or(0)),
                              .scale = scale,
                              .margin = analysis.margin ? std::optional(scale.onScale(*analysis.margin)) : std::nullopt,
                              .modelStatistic = analysis.statistic,
                              .allArms = analysis.allArms,
                              .multiplicity = analysis.multiplicity,
                              .contrast = analysis.contrast,
                              .cluster = schema.variablesNamed({analysis.cluster}).factors,
                              .isOfClusters = study.clusters.has_value()});
        }
    }
    return setups;
}

std::unique_ptr<Test> bindTest(const TrialData& data, const AnalysisSetup& setup) {
    if (std::unique_ptr<Test> onCompleteCases = bindToCompleteCases(data, setup)) {
        return onCompleteCases;
    }
    std::unique_ptr<Test> test = setup.isPairwise() && !setup.allArms ? std::make_unique<ArmAgainstControl>(data, setup)
                                                                      : bindToUnits(data, setup);
    return setup.margin ? againstMargin(std::move(test), *setup.margin) : std::move(test);
}

double asymptoticPValue(const TestResult& result, const AnalysisSetup& setup) {
    if (!result.informative) {
        return 1;
    }
    if (result.exact && setup.direction() == 0) {
        return result.exact->twoSided;
    }
    if (result.exact) {
        return setup.direction() > 0 ? result.exact->upper : result.exact->lower;
    }
    if (setup.isGlobal()) {
        const auto contrasts = static_cast<double>(result.contrasts);
        return std::isinf(result.df) ? chiSquaredTail(result.statistic, contrasts)
                                     : fTail(result.statistic, contrasts, result.df);
    }
    return setup.sides * tCdf(-setup.extremeness(result.statistic), result.df);
}

Interval confidenceIntervalOf(const TestResult& result, const AnalysisSetup& setup) {
    const double critical = -tQuantile(setup.alpha / setup.sides, result.df);
    if (!result.statisticAt) {
        return {result.estimate - critical * result.standardError, result.estimate + critical * result.standardError};
    }
    // Only a difference of rates has such an interval. At exactly ±1 its variance is 0.
    constexpr double widest = 1 - 1e-9;
    const auto limitTowards = [&](double side) {
        if (side * result.estimate >= widest) {
            return side;
        }
        const auto excess = [&](double effect) { return result.statisticAt(effect) + side * critical; };
        const double nearest = std::clamp(result.estimate, -widest, widest);
        return rootBetween(excess, std::min(nearest, side * widest), std::max(nearest, side * widest));
    };
    return {limitTowards(-1), limitTowards(1)};
}

bool covers(const TestResult& result, const AnalysisSetup& setup, double truth) {
    const double statistic =
        result.statisticAt ? result.statisticAt(truth) : (result.estimate - truth) / result.standardError;
    // The distribution function is many times quicker than its inverse.
    return tCdf(-std::abs(statistic), result.df) >= setup.alpha / setup.sides;
}

} // namespace evenhand
