#pragma once

#include "core/inference/analyses.h"
#include "core/measures/balance.h"
#include "core/measures/loss.h"

namespace evenhand {

/// What a study can measure. It is the same in all scenarios.
struct MeasureSetting {
    const Study& study;
    const std::vector<AnalysisSetup>& analyses;
    bool hasLoss; ///< False if the factors have too many levels for a model.
    bool hasPilotTrials;
    bool hasTargets;
    bool hasSequenceLevels; ///< In any scenario.
};

/// The look at which one analysis ended a trial. With no earlier stop, it is the final one.
struct Stop {
    size_t look = 0;
    double fraction = 1;
    bool isForFutility = false;
    size_t patients = 0; ///< Who had entered.
    size_t events = 0;
    double time = 0;
};

/// One simulated trial under one design. The measures are calculated from it.
struct TrialRecord {
    const Study& study;
    const Ratio& ratio;
    const std::vector<FactorSet>& balanceSets;
    const std::vector<AnalysisSetup>& analyses;
    const Numbers& truths; ///< Per analysis, the true effect on the scale of its estimate.
    const std::vector<Value>& targets;

    const Patients& patients;
    const std::vector<Numbers>& hiddenCovariates;
    const Arms& arms;
    const FactorSet& recruitersStratum; ///< The centre, if there is one, and the design's factors.
    MarginalImbalance margins;
    const AtkinsonLoss* loss = nullptr; ///< Null if the loss is not needed.

    // These are set only for the measures of the outcomes.
    size_t events = 0; ///< This and the duration are those of the last look.
    double duration = 0;
    std::vector<AnalysisResult> results; ///< Each at its analysis's stop.
    std::vector<Stop> stops;
    Numbers sequenceLevels; ///< Per analysis, the exact type I error of this sequence. Empty if the scenario has none.
};

} // namespace evenhand
