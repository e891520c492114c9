#pragma once

#include "core/base/value.h"
#include "core/outcome/outcome_kind.h"
#include "core/regression/kaplan_meier.h"
#include "core/regression/proportional_hazards.h"

namespace evenhand {

struct LevelSummary {
    std::string name;
    size_t patients = 0;
    std::vector<size_t> byArm;
    KaplanMeier survival;
    double mean = notANumber; ///< Of a measurement, the share who respond, or the events per unit of time.
    Interval meanInterval;
    std::vector<size_t> byCategory; ///< The patients in each of the report's categories.
    Coefficient effect;             ///< Against the reference, given the other variables.
    Interval effectInterval;
    double effectP = notANumber;
};

/// The treatment, or a factor.
struct VariableSummary {
    std::string name;
    size_t leftOut = 0; ///< Of the chosen rows, for lack of it.
    std::vector<LevelSummary> levels;
    size_t reference = 0;    ///< As `ReferencedFactor` has it.
    ChiSquaredTest strength; ///< The likelihood ratio for leaving it out of the model.
    ChiSquaredTest proportionalHazards;
    bool isStratum = false; ///< The model is stratified by it, so it has no effects and no tests.
};

struct StratumSize {
    std::string name;
    size_t patients = 0;
};

struct ExpectedEvents {
    std::string scenario;
    Value events; ///< Or responses.
};

/// What a data file's usable rows look like, or a large sample from a model. Intervals are at 95%.
struct CohortReport {
    const OutcomeKind* outcome = nullptr; ///< Null if the study has none.
    size_t patients = 0;
    Names arms;
    Names categories; ///< Of an ordinal outcome, from the worst to the best.
    LevelSummary everyone;
    std::vector<VariableSummary> variables; ///< The treatment first, if there are two arms or more.
    Names modelStrata;
    std::string whyNoModel; ///< Empty if there is one.
    ChiSquaredTest proportionalHazards;
    Names strataFactors;             ///< The ticked factors, or else all.
    std::vector<StratumSize> strata; ///< The occupied ones, largest first.
    Names notes;
    bool isSynthetic = false;
    Numbers plannedEffect;                ///< What a model's sample was drawn under.
    std::vector<ExpectedEvents> expected; ///< For a model, per scenario.
    std::string timeUnit;
    std::string unitNoun = "patient"; ///< What a row is.
    std::string exposureColumn;       ///< Empty if the counts have none.
};

/// Describes the study's patients.
/// For a model, it draws a large sample with the first scenario's effect and the study's follow-up.
CohortReport describeCohort(const Study& study, const Cancellation& cancellation = {});

} // namespace evenhand
