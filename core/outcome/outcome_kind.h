#pragma once

#include "core/base/cancellation.h"
#include "core/outcome/outcome_model.h"
#include "core/outcome/outcome_traits.h"
#include "core/study/key.h"

#include <cmath>

namespace evenhand {

class Checker;
class KeyVisitor;
struct ChiSquaredTest;
struct Cohort;
struct CohortFit;
struct ModelFit;
struct ModelProblem;

/// What a patient's predictor does not say about their outcome. Each kind sets only its own parts.
struct OutcomeShape {
    Names categories;  ///< From the worst to the best.
    Numbers cutpoints; ///< As `cutpointsOf` gives them, for a predictor of 0.
    double dispersion = 0;
    double meanExposure = 0;
};

/// How a study's trials get their outcomes.
struct OutcomeSource {
    OutcomeModel draw;
    Predictors controlPredictors; ///< Empty if the outcome has times.
    double sd = 0;                ///< Of a measurement, given the factors.
    Names notes;                  ///< On the fit to a data file. The user must see these.
    OutcomeShape shape;
};

/// What the synopsis of a protocol says of the control arm.
struct StatedControl {
    double value = 1;         ///< The arm's own rate or median, or else the SD.
    std::optional<double> by; ///< For times: the value is not the median, but the event rate by this time.
    std::optional<ShareByTime> dropout;
    OrdinalOutcome categories;
    double dispersion = 0; ///< This and the next are for counts.
    double followUp = 1;
};

/// A moment at which a trial is analyzed. With neither part, the analysis waits until all follow-up has ended.
struct AnalysisLook {
    std::optional<double> time;
    std::optional<double> events; ///< Of the final analysis. Below 1, a share of the patients.
    double fraction = 1;          ///< Of those events or, if the trial has no timing, of the patients.

    /// The number of events or patients at this look, if the final analysis has `planned`.
    size_t partOf(size_t planned) const;
};

/// The final analysis.
AnalysisLook finalLookOf(const Timing& timing);
/// The looks of a trial, in order. A trial of fixed size has one.
std::vector<AnalysisLook> analysisLooksOf(const Study& study);

/// All that depends on the type of outcome. Other code asks this object, and does not test the type.
class OutcomeKind : public OutcomeTraits {
public:
    explicit OutcomeKind(OutcomeTraits traits) : OutcomeTraits(std::move(traits)) {}
    OutcomeKind(const OutcomeKind&) = delete;
    OutcomeKind& operator=(const OutcomeKind&) = delete;
    virtual ~OutcomeKind() = default;

    double noEffect() const { return isRatio ? 1 : 0; }
    double lowestEffect() const { return isRatio ? 0.001 : -1e9; }
    double highestEffect() const { return isRatio ? 1000 : 1e9; }
    /// The range of an effect. Its message starts with `opening` and the effect's name.
    Rule effectRule(const std::string& opening) const {
        return within(lowestEffect(), highestEffect(), opening + effectName);
    }
    double onScale(double effect) const { return isRatio ? std::log(effect) : effect; }
    double fromScale(double estimate) const { return isRatio ? std::exp(estimate) : estimate; }
    /// The effect on the scale of an estimate, with the sign that makes a benefit positive.
    double benefitOf(double effect) const { return benefitSign * onScale(effect); }
    double effectOfBenefit(double benefit) const { return fromScale(benefitSign * benefit); }

    /// Declares the keys of `outcome` that follow its type.
    virtual void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const = 0;
    /// Checks what the keys' own rules cannot: how they fit together and with the population.
    virtual void check(Checker& check, const Outcome& outcome, const Population& population) const = 0;
    /// Sets the values that a model population needs and that have no default.
    virtual void completeForModel(Outcome& /*outcome*/) const {}
    /// Copies into `outcome`, which is for the patients `now`, the parameters of `old` that describe the trial and not
    /// its patients. Both outcomes are of this kind.
    virtual void keepTrialParameters(Outcome& /*outcome*/, const Outcome& /*old*/, const Population& /*before*/,
                                     const Population& /*now*/) const {}
    /// A sentence for each of those parameters that new patients have changed.
    virtual Names changesOfTrialParameters(const Outcome& /*old*/, const Outcome& /*now*/) const { return {}; }
    /// Sets the parameters that depend on whether the trials reuse recorded outcomes.
    virtual void suitSampling(Outcome& /*outcome*/, const Population& /*population*/) const {}
    /// The size of an ordinary difference on the scale of an estimate.
    virtual double unitOf(const Outcome& /*outcome*/) const { return 1; }
    /// Sentences for a report. `sd` is that of the source.
    virtual QString describe(const Outcome& outcome, const Population& population, double sd) const = 0;
    /// A sentence on how the effect within strata exceeds the stated one. Empty if the usual sentence will do.
    virtual QString describeEffectWithinStrata(double /*stated*/, double /*within*/) const { return {}; }

    virtual OutcomeParameters parametersFrom(const StatedControl& control) const = 0;

    /// The control arm's own value, such as its rate or median. Absent if the outcome is not stated by one.
    virtual std::optional<double> controlValueIn(const Outcome& /*outcome*/) const { return std::nullopt; }

    /// Whether that value is written as a percentage.
    virtual bool armValueIsShare(const Outcome& /*outcome*/) const { return mean.isShare; }
    /// The value of an arm with this effect. With no control value, it is the effect itself.
    virtual double armValueAt(const Outcome& /*outcome*/, double effect) const { return effect; }
    /// Its inverse. Throws an InputError if no effect gives the value.
    virtual double effectGiving(const Outcome& /*outcome*/, double armValue) const { return armValue; }

    /// Both need a valid study. The second throws an InputError if the file's outcomes allow no simulation.
    virtual OutcomeSource sourceFor(const ModelPopulation& population, const Outcome& outcome) const = 0;
    virtual OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& outcome,
                                    const Cancellation& cancellation) const = 0;
    /// Returns the outcomes as they are known at a look, for the patients who have entered by then.
    virtual Outcomes observe(Outcomes complete, const Patients& patients, const AnalysisLook& look) const = 0;

    /// Takes an outcome that is stated for all patients, and returns it as stated for a patient whose variables have no
    /// effect. `scores` is a large sample of the patients' summed effects, on the scale of an estimate.
    /// Throws an InputError if no such outcome exists.
    virtual Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const = 0;
    /// The mean response of a patient with this predictor, for a kind that `fitsExpectedResponses`.
    virtual double meanResponseAt(double predictor) const { return predictor; }

    /// Fits the regression model that suits this outcome.
    virtual ModelFit fit(const ModelProblem& problem) const = 0;
    /// Each patient's share of the variance of a score, under the fitted model.
    virtual Numbers scoreVariances(const Outcomes& outcomes, const ModelFit& fit) const = 0;
    /// The `ArmScores::columns` of a model that has more parameters than its terms and the strata's intercepts.
    virtual std::optional<std::vector<Numbers>> scoreColumns(const ModelProblem& /*problem*/) const {
        return std::nullopt;
    }
    /// The scale against which a difference between the model's residuals is only rounding error.
    virtual double residualScaleOf(const Outcomes& /*outcomes*/) const { return 1; }
    /// Tests for effects that change with time: one for each variable, and then the global one. There are none unless
    /// the model assumes proportional hazards.
    virtual std::vector<ChiSquaredTest> testsOfProportionalHazards(const ModelProblem& problem, const ModelFit& fit,
                                                                   const std::vector<size_t>& variableOfTerm,
                                                                   size_t variables) const;
    /// The number of events or responses. Absent if the outcome has nothing to count.
    virtual std::optional<size_t> eventsIn(const Outcomes& outcomes) const = 0;
    /// The count that limits how many terms a model can have: events, the rarer response, or patients.
    virtual size_t informationIn(const Outcomes& outcomes) const = 0;
    /// Sets the keys with which a model population resembles the cohort. `risks` is each row's sum of its levels'
    /// effects, on the scale of an estimate and positive for harm.
    virtual void imitate(Outcome& outcome, const Cohort& cohort, const CohortFit& fit, const Numbers& risks) const = 0;
};

} // namespace evenhand
