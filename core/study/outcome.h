#pragma once

#include "core/base/names.h"

#include <cmath>
#include <optional>
#include <variant>

namespace evenhand {

/// The share of patients to whom something has happened by a time, such as 12% in a year.
struct ShareByTime {
    double share = 0.1;
    double by = 1;

    double cumulativeHazard() const { return -std::log1p(-share); }

    bool operator==(const ShareByTime&) const = default;
};

struct WeibullBaseline {
    double median = 1;
    double shape = 1;
    std::optional<ShareByTime> eventRate; ///< In place of the median.
    bool operator==(const WeibullBaseline&) const = default;
};

struct PiecewiseBaseline {
    Numbers breaks;
    Numbers hazards; ///< One more than the breaks.
    bool operator==(const PiecewiseBaseline&) const = default;
};

using Baseline = std::variant<WeibullBaseline, PiecewiseBaseline>;

struct Censoring {
    Numbers followUp; ///< Uniform between two times. Empty: unlimited.
    double dropoutHazard = 0;
    std::optional<ShareByTime> dropout; ///< In place of the hazard: those who would leave if nobody had the event.

    double hazardOfDropout() const { return dropout ? dropout->cumulativeHazard() / dropout->by : dropoutHazard; }
    bool operator==(const Censoring&) const = default;
};

/// When a survival trial's patients enter and when it is analyzed, in the unit of the survival times.
struct Timing {
    double accrual = 0; ///< Patients enter evenly over this period.
    std::optional<double> analysisTime;
    std::optional<double> targetEvents; ///< Below 1: a share of the patients.

    bool operator==(const Timing&) const = default;
};

enum class EffectModel { Hazards, TimeScaling };
enum class BetterOutcome { Higher, Lower };

/// The patients whom the outcome's numbers and the scenarios' effects describe.
enum class StatedFor {
    Reference,   ///< Those whose variables have no effect. The effect and the SD are conditional on the variables.
    AllPatients, ///< All patients together, as in a protocol.
};

struct SurvivalOutcome {
    EffectModel effectModel = EffectModel::Hazards;
    std::optional<Baseline> baseline; ///< A file population supplies this and the censoring.
    Censoring censoring;
    Timing timing;
    bool operator==(const SurvivalOutcome&) const = default;
};

struct NormalOutcome {
    double sd = 1;
    bool operator==(const NormalOutcome&) const = default;
};

struct BinaryOutcome {
    double controlRate = 0.5;
    bool operator==(const BinaryOutcome&) const = default;
};

struct OrdinalOutcome {
    Names categories; ///< From the lowest to the highest. If empty, the data file or the shares give them.
    Numbers shares;   ///< Weights under control. A file population supplies these.
    bool operator==(const OrdinalOutcome&) const = default;
};

struct CountOutcome {
    double controlRate = 1; ///< Events per unit of time.
    double dispersion = 0.5;
    double followUp = 1;
    double dropoutHazard = 0;
    bool operator==(const CountOutcome&) const = default;
};

/// What only one kind of outcome has. To learn what a kind does, ask its `OutcomeKind`.
using OutcomeParameters = std::variant<SurvivalOutcome, NormalOutcome, BinaryOutcome, OrdinalOutcome, CountOutcome>;

struct Outcome {
    OutcomeParameters parameters;
    StatedFor statedFor = StatedFor::Reference;
    BetterOutcome better = BetterOutcome::Higher; ///< Only for a kind that has a `better`.
    double missing = 0;                           ///< The chance that a response is missing, completely at random.
    bool operator==(const Outcome&) const = default;
};

/// Null if there is no outcome, or if it is known at once, so that the trial has no calendar to plan.
inline Timing* timingIn(std::optional<Outcome>& outcome) {
    auto* survival = outcome ? std::get_if<SurvivalOutcome>(&outcome->parameters) : nullptr;
    return survival ? &survival->timing : nullptr;
}

inline const Timing* timingIn(const std::optional<Outcome>& outcome) {
    const auto* survival = outcome ? std::get_if<SurvivalOutcome>(&outcome->parameters) : nullptr;
    return survival ? &survival->timing : nullptr;
}

/// The stated categories. Null if there is no outcome, or if it has none.
inline Names* categoriesIn(std::optional<Outcome>& outcome) {
    auto* ordinal = outcome ? std::get_if<OrdinalOutcome>(&outcome->parameters) : nullptr;
    return ordinal ? &ordinal->categories : nullptr;
}

/// Empty if the outcome states none.
inline Names categoriesOf(std::optional<Outcome> outcome) {
    const Names* categories = categoriesIn(outcome);
    return categories ? *categories : Names();
}

/// Where `timingIn` is null, all patients enter at once and the analysis waits for them all.
inline Timing timingOf(const std::optional<Outcome>& outcome) {
    const Timing* timing = timingIn(outcome);
    return timing ? *timing : Timing();
}

} // namespace evenhand
