#pragma once

#include "core/outcome/outcome_kind.h"

namespace evenhand {

/// What all outcomes but survival share. A patient has one response, which may be missing. The study says whether a
/// higher or a lower one is better, and an interim look comes after a share of the patients.
class DirectedKind : public OutcomeKind {
public:
    using OutcomeKind::OutcomeKind;

    void check(Checker& check, const Outcome& outcome, const Population& population) const override;
    Outcomes observe(Outcomes complete, const Patients& patients, const AnalysisLook& look) const override;

protected:
    /// For a kind whose estimates rise with the response. `noun` names the response, as in "A lower outcome is better".
    static OutcomeTraits withDirection(OutcomeTraits traits, BetterOutcome direction, const std::string& noun);

    /// Declares the keys that all these kinds have.
    static void declareSharedKeys(KeyVisitor& keys, Outcome& outcome, Presence ofBetter = Presence::WrittenIfChanged);
    /// Sentences on those keys, each after a space.
    static QString describeSharedKeys(const Outcome& outcome);

    /// Throws an InputError if all the cohort's responses are equal.
    static void requireVariedResponses(const Cohort& cohort);
    /// The fit's predictor of each patient's row.
    static Predictors controlPredictorsOf(const CohortFit& fit);
    /// The predictor of a patient whose variables have no effect. It takes the arguments of `imitate`.
    double referencePredictorOf(const CohortFit& fit, const Numbers& risks) const;
};

} // namespace evenhand
