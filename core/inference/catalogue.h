#pragma once

#include "core/base/keyed.h"
#include "core/base/value.h"
#include "core/inference/test.h"
#include "core/outcome/outcome_kind.h"

#include <memory>

namespace evenhand {

struct AnalysisSetup;

/// Describes one statistical test for the editor, the study file, validation and the help.
struct TestKind {
    std::string key;
    std::string name;
    std::string abbreviation;
    std::string help;
    Names outcomes; ///< The keys of the kinds of outcome that it suits. The catalogue sets them.
    bool takesStrata = true;
    bool takesCovariates = false;
    bool takesTies = false;
    bool estimates = false;
    bool comparesMeans = false; ///< Its estimate contrasts the arms' means or rates over all patients.
    bool takesContrast = false;
    bool takesMargin = false;
    bool takesStatistic = false;
    bool takesAllArms = false;
    bool takesBlocks = true; ///< Whether the blocks can be among its covariates.
    bool needsCluster = false;
    bool hasGlobalTest = true; ///< Of more than two arms.
    bool takesRepeatedMeasures = false;
    bool usesRanks = false;              ///< It uses only the order of the outcomes.
    bool hasExactSequenceLevel = false;  ///< Its type I error for one allocation sequence has a formula.
    bool isSkewedByUnequalRatio = false; ///< Its one-sided level differs from alpha when the arms are unequal.
    bool isBiasedBySmallBlocks = false;  ///< A term for each block biases its estimate.
    bool isExact = false;                ///< Its p-value needs no approximation.
    /// Builds the test that compares all the setup's arms. For two arms its statistic has a sign.
    std::unique_ptr<Test> (*bind)(const TrialData&, const AnalysisSetup&);
    /// The same in a cluster trial, for a normal or binary outcome. Null if the test takes the patients as independent.
    std::unique_ptr<Test> (*bindClusters)(const TrialData&, const AnalysisSetup&) = nullptr;
};

/// What an analysis estimates.
struct EstimateScale {
    std::string name;           ///< Such as "odds ratio".
    bool isRatio = false;       ///< It is estimated as a log.
    bool isThatOfEffect = true; ///< Whether a scenario states its effect on this scale.

    std::string nameOfEstimate() const { return isRatio ? "log " + name : name; }
    double onScale(double effect) const { return isRatio ? std::log(effect) : effect; }
    double fromScale(double estimate) const { return isRatio ? std::exp(estimate) : estimate; }
};

/// One comparison of an analysis, with its names looked up.
struct AnalysisSetup {
    const TestKind* kind;
    size_t index; ///< Among the study's analyses.
    const OutcomeKind* outcome;
    size_t armCount;
    size_t arm; ///< The arm that is compared with control, or 0 for the global test of more than two.
    FactorSet strata;
    Variables covariates;
    Names covariateNames;
    bool usesBlock;
    bool usesOrder;
    bool usesGuess;
    Ties ties;
    LevelsUsed levels = LevelsUsed::Recorded;
    double alpha;
    int sides;
    size_t rerandomizations; ///< 0: the asymptotic test.
    EstimateScale scale;
    std::optional<double> margin; ///< On the scale of the estimate.
    ModelStatistic modelStatistic = ModelStatistic::Wald;
    bool allArms = false;
    Multiplicity multiplicity = Multiplicity::None;
    MeanContrast contrast = MeanContrast::Difference;
    FactorSet cluster;         ///< At most one factor.
    bool isOfClusters = false; ///< The data's units are clusters, which hold the patients.

    bool isGlobal() const { return arm == 0; }
    bool isPairwise() const { return arm > 0 && armCount > 2; }
    /// Whether the model has terms or blocks besides the arms.
    bool isAdjusted() const { return !covariates.empty() || usesBlock || usesOrder || usesGuess; }
    /// Whether its model uses more of an allocation than the arms.
    bool dependsOnAllocation() const { return usesBlock || usesGuess; }
    bool estimates() const { return kind->estimates && !isGlobal(); }
    bool hasSequenceLevel() const {
        return kind->hasExactSequenceLevel && armCount == 2 && rerandomizations == 0 && !margin;
    }
    /// Whether it fits or estimates something, which can fail.
    bool canFail() const { return kind->estimates || kind->takesCovariates; }
    bool adjustsForMultiplicity() const { return isPairwise() && multiplicity != Multiplicity::None; }
    /// The estimate's value under the null hypothesis.
    double nullValue() const { return margin.value_or(0); }
    /// Its strata, covariates and cluster.
    Variables variables() const;

    /// Whether both use the same test statistic. They may still differ in alpha, sides or re-randomizations.
    bool sharesStatisticWith(const AnalysisSetup& other) const;
    /// The same, but they may also differ in the arm.
    bool sharesModelWith(const AnalysisSetup& other) const;

    /// Returns the sign of a statistic that is evidence against the null hypothesis, or 0 if both signs are.
    int direction() const;
    /// Returns a value that grows with the evidence against the null hypothesis. A one-sided test looks for benefit.
    double extremeness(double statistic) const;
};

const std::vector<TestKind>& testKinds();
const TestKind& testKindOf(const Analysis& analysis);

/// Why the test does not suit the outcome. The first sentence is short enough for a menu.
std::optional<std::string> refusalOf(const TestKind& test, const std::optional<Outcome>& outcome);

/// The same, and whether it suits the study's unit of randomization.
std::optional<std::string> refusalIn(const Study& study, const TestKind& test);

/// A mean or rate on the scale on which the contrast is a difference.
double onScaleOf(MeanContrast contrast, double mean);

EstimateScale scaleOf(const Analysis& analysis, const OutcomeKind& outcome);

/// Why re-randomization cannot give this analysis's p-value, and what can. Empty if it can.
std::optional<std::string> whyNotRerandomized(const Analysis& analysis, const OutcomeKind& outcome);

/// Returns one setup per analysis of a valid study.
/// With more than two arms, each analysis gives a comparison of each arm with control. A global test comes before them,
/// if the test has one and there is no margin.
std::vector<AnalysisSetup> setupsOf(const Study& study);

/// Builds the test for this trial's data. A pairwise comparison uses only the patients of its two arms, unless it fits
/// all arms. Patients who lack the outcome or a required variable are left out.
std::unique_ptr<Test> bindTest(const TrialData& data, const AnalysisSetup& setup);

/// The p-value that needs no re-randomization. For an exact test, it is the exact one.
double asymptoticPValue(const TestResult& result, const AnalysisSetup& setup);

/// Returns the interval that matches the test: 95% for a two-sided 0.05 or a one-sided 0.025.
Interval confidenceIntervalOf(const TestResult& result, const AnalysisSetup& setup);
bool covers(const TestResult& result, const AnalysisSetup& setup, double truth);

} // namespace evenhand
