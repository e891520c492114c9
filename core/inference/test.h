#pragma once

#include "core/allocation/allocation.h"
#include "core/base/distributions.h"
#include "core/lanes/score_form.h"
#include "core/lanes/sum_form.h"
#include "core/regression/risk_sets.h"
#include <functional>
#include <memory>

namespace evenhand {

/// The rows of a trial whose units have several: a patient's repeated measures, or a cluster's patients.
struct Visits {
    Patients rows;
    Outcomes outcomes;
    Indices patientOfRow;

    /// Those of the chosen units, which are in increasing order and are numbered again from 0.
    Visits ofPatients(const Indices& chosen) const;
};

struct FitOfArms;

/// A trial's patients and outcomes, with the sorting that its tests share. Not for use by two threads at once.
class TrialData {
public:
    TrialData(const Patients& patients, Outcomes outcomes, const Cancellation& cancellation)
        : patients_(patients), outcomes_(std::move(outcomes)), cancellation_(cancellation) {}

    const Patients& patients() const { return patients_; }
    const Outcomes& outcomes() const { return outcomes_; }

    /// The same patients with other outcomes.
    TrialData withOutcomes(Outcomes outcomes) const;
    const Cancellation& cancellation() const { return cancellation_; }
    const RiskSets& riskSets(const FactorSet& strata) const;

    /// The latest model of all arms, which their comparisons with control share. Null at first.
    std::shared_ptr<const FitOfArms>& latestFit() const { return whole ? whole->latestFit() : latestFit_; }
    const TrialData* whole = nullptr; ///< Set if these are its complete cases.

    Indices entry; ///< Each patient's position in the whole trial. Empty unless these patients are a subset of it.

    /// The rows of a trial with repeated measures, which then hold the outcomes. Otherwise null.
    const Visits* visits = nullptr;

    std::vector<std::optional<Level>>
        missingLevels; ///< Per factor, the level of those who lack it. Empty if nobody does.
    bool mayLackValues = false;
    Variables required; ///< A patient who lacks one of these factors is left out of every test.

    /// Each chosen patient's place in the whole trial.
    Indices entryOf(const Indices& chosen) const { return entry.empty() ? chosen : valuesAt(entry, chosen); }

private:
    const Patients& patients_;
    Outcomes outcomes_;
    const Cancellation& cancellation_;
    mutable Indices byTime_;
    mutable std::map<FactorSet, RiskSets> riskSets_;
    mutable std::shared_ptr<const FitOfArms> latestFit_;
};

struct ExactPValues {
    double lower = 0; ///< One-sided, for an experimental arm whose outcome is lower.
    double upper = 0;
    double twoSided = 0;
};

struct TestResult {
    bool informative = false;     ///< If not, the statistic is 0 and the p-value 1.
    double statistic = 0;         ///< For two arms a z or t, with the sign of the estimate. For more, a χ² or F.
    double estimate = notANumber; ///< If the test has one and it is finite. Ratios are logs.
    double standardError = notANumber;
    double df = std::numeric_limits<double>::infinity(); ///< Of a t, or of an F's denominator.
    size_t contrasts = 0;                                ///< The degrees of freedom of a χ², or of an F's numerator.
    Names droppedTerms;
    /// It is a likelihood ratio test, because the Wald test of all arms needs finite estimates.
    bool replacesWald = false;

    /// For a test whose interval inverts it: the statistic if the null hypothesis's effect were the given one.
    std::function<double(double)> statisticAt;
    /// The share of the statistic's variance that comes from control, which the comparisons of several arms have in
    /// common.
    double controlShare = notANumber;
    Numbers correlations;              ///< From a model of all arms: of this estimate with each experimental arm's.
    std::optional<ExactPValues> exact; ///< If the test has these, its statistic does not give its p-value.
};

/// A test bound to one trial's data, which must outlive it. Only the allocation is left to vary.
class Test {
public:
    virtual ~Test() = default;
    virtual TestResult apply(const Allocation& allocation) const = 0;
    /// The statistic alone, which re-randomization needs. A test may find it more quickly than the whole result.
    virtual double statisticOf(const Allocation& allocation) const { return apply(allocation).statistic; }

    /// Returns the form of a z statistic that increases with the test statistic, for the vector path.
    /// Empty if there is none.
    virtual std::optional<ScoreForm> scoreForm() const { return std::nullopt; }
    /// The z of `scoreForm` that goes with a statistic.
    virtual double zOf(double statistic) const { return statistic; }

    /// The statistic as a function of sums over the arms, for the vector path. Empty if it is not one.
    virtual std::optional<SumForm> sumForm() const { return std::nullopt; }
    /// The same if this test of two arms is applied only to the patients of control and `arm`, in a trial that has
    /// more.
    virtual std::optional<SumForm> pairForm(size_t /*arm*/) const { return std::nullopt; }
};

/// Adds weight·(N·diag(n) − nn') for arms of sizes n, which sum to N.
void addHypergeometricCovariance(Numbers& covariance, std::span<const double> sizes, double weight);

/// The z of one experimental arm's score and variance, or the χ² of all arms' scores and their covariance matrix.
/// A variance of at most `negligible` counts as 0.
TestResult resultOfScores(const Numbers& scores, const Numbers& covariance, double negligible = 0);

/// A `TestResult`'s `controlShare` if the patients of control and of this arm vary equally.
double controlShareOf(const Arms& arms, size_t arm);

} // namespace evenhand
