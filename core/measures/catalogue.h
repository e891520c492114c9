#pragma once

#include "core/base/keyed.h"
#include "core/base/moments.h"

#include <array>
#include <span>

namespace evenhand {

struct MeasureSetting;
struct TrialRecord;

/// The keys of the measures that other code names.
namespace measure_keys {
inline constexpr const char* rejection = "rejection";
inline constexpr const char* sequenceLevel = "sequence_level";
inline constexpr const char* keepsLevel = "keeps_level";
inline constexpr const char* bias = "bias";
inline constexpr const char* coverage = "coverage";
inline constexpr const char* anyRejection = "any_rejection";
inline constexpr const char* target = "target";
inline constexpr const char* biasFromTarget = "bias_from_target";
inline constexpr const char* coverageOfTarget = "coverage_of_target";
inline constexpr const char* boundary = "boundary";
inline constexpr const char* stoppedForEfficacy = "stopped_for_efficacy";
inline constexpr const char* stoppedForFutility = "stopped_for_futility";
inline constexpr const char* expectedEvents = "expected_events";
inline constexpr const char* expectedDuration = "expected_duration";
inline constexpr const char* failed = "failed";
inline constexpr const char* events = "events";
inline constexpr const char* duration = "duration";
inline constexpr const char* expectedPatients = "expected_patients";
inline constexpr const char* guessCounts = "guess_counts";
inline constexpr const char* guessInformed = "guess_informed";
inline constexpr const char* guessCentre = "guess_centre";
inline constexpr const char* predictability = "predictability";
inline constexpr const char* deterministic = "deterministic";
inline constexpr const char* imbalance = "imbalance";
inline constexpr const char* maxImbalance = "max_imbalance";
inline constexpr const char* marginalImbalance = "marginal_imbalance";
inline constexpr const char* meanMarginalImbalance = "mean_marginal_imbalance";
inline constexpr const char* factorImbalance = "factor_imbalance";
inline constexpr const char* scaledImbalance = "scaled_imbalance";
inline constexpr const char* scaledPredictability = "scaled_predictability";
inline constexpr const char* originDistance = "origin_distance";
inline constexpr const char* lookImbalance = "look_imbalance";
inline constexpr const char* lookMarginalImbalance = "look_marginal_imbalance";
inline constexpr const char* covariateGap = "covariate_gap";
inline constexpr const char* stratumImbalance = "stratum_imbalance";
inline constexpr const char* loss = "loss";
inline constexpr const char* guessStratum = "guess_stratum";
inline constexpr const char* guessExperienced = "guess_experienced";
inline constexpr const char* recruitmentTime = "recruitment_time";
inline constexpr const char* activeCentres = "active_centres";
inline constexpr const char* covariateImbalance = "covariate_imbalance";
inline constexpr const char* imbalanceP95 = "imbalance_p95";
inline constexpr const char* variableImbalance = "variable_imbalance";
inline constexpr const char* allocations = "allocations";
} // namespace measure_keys

/// A number that each simulated trial yields. One or more measures summarize it.
enum class Quantity {
    // Once per design
    Imbalance,
    ImbalanceSquared,
    MaxImbalance,
    MarginalImbalance,
    MeanMarginalImbalance,
    Loss,
    GuessCounts,
    GuessInformed,
    GuessCentre,
    GuessStratum,
    GuessExperienced,
    Predictability,
    Deterministic,
    ScaledImbalance,
    ScaledPredictability,
    RecruitmentTime,
    ActiveCentres,
    FactorImbalance,
    VariableImbalance,
    // Once per design, and known without simulation if every trial has the same units
    Allocations,
    SameArmMin,
    SameArmMax,
    ScoreCutoff,
    PairDistance,
    // Once per balance set
    StratumImbalance,
    // Once per interim look
    LookImbalance,
    LookMarginalImbalance,
    // Once per hidden covariate
    CovariateGap,
    // Once per numeric covariate
    CovariateImbalance,
    // Once per design. From here on, the quantities depend on the outcomes
    Events,
    Duration,
    // Once per analysis
    Statistic,
    PValue,
    Rejected,
    SequenceLevel,
    KeepsLevel,
    Estimate,
    StandardError,
    Covered,
    CoveredTarget,
    Failed,
    AnyRejected,
    FractionAtStop,
    PatientsAtStop,
    EventsAtStop,
    TimeAtStop,
    // Once per analysis and look of the stopping rule
    StoppedForEfficacy,
    StoppedForFutility,
};

inline constexpr size_t quantityCount = static_cast<size_t>(Quantity::StoppedForFutility) + 1;

enum class Scope { Design, BalanceSet, Look, Stream, Covariate, Analysis };

/// How many there are of each scope.
using ScopeCounts = std::array<size_t, static_cast<size_t>(Scope::Analysis) + 1>;

Scope scopeOf(Quantity quantity);

enum class Summary {
    Mean,
    Share,
    OtherShare,
    StandardDeviation,
    Bias,
    RootMeanSquareError,
    OriginDistance,
    Percentile95,
    Target, ///< This and the next are known before any trial is simulated.
    Boundary,
};

enum class Better { Higher, Lower, NearerZero, Neither };

/// A summary of one quantity over the trials: a `measure` of results.csv.
struct Measure {
    std::string key;
    std::string label;
    std::string help;
    Quantity quantity;
    Summary summary;
    Better better;
    bool percent = false; ///< Shown times 100. Files keep the share.
    /// Whether a study reports it. The index is that of the analysis, balance set, look or stream. Null: always.
    bool (*applies)(const MeasureSetting&, size_t index) = nullptr;
    /// The quantity in one trial. Null if another entry calculates it, or if `totalsOfSequence` does.
    double (*valueIn)(const TrialRecord&, size_t index) = nullptr;
    /// In place of `valueIn`, if `isByLook`.
    double (*valueAtLook)(const TrialRecord&, size_t analysis, size_t look) = nullptr;

    Scope scope() const { return scopeOf(quantity); }
    bool isOfAnalysis() const { return scope() == Scope::Analysis; }
    /// Whether it has a value for each look of the stopping rule.
    bool isByLook() const { return quantity >= Quantity::StoppedForEfficacy; }
    bool needsTarget() const {
        return summary == Summary::Target || key == measure_keys::biasFromTarget || quantity == Quantity::CoveredTarget;
    }
    /// Whether it describes the trial's outcomes, although it belongs to no analysis.
    bool needsOutcomes() const { return quantity >= Quantity::Events && quantity <= Quantity::Duration; }
    /// Whether it depends only on the patients and their arms, so that it is the same for any effect.
    bool isOfAllocation() const { return quantity < Quantity::Events; }
    /// Whether it is the share of trials that reject. With no effect, that is the type I error.
    bool isPower() const { return key == measure_keys::rejection; }
    /// Whether it describes all of an analysis's comparisons with control. It has the index of the first.
    bool isOfAllArms() const { return quantity == Quantity::AnyRejected; }
    bool isShareOfGuesses() const {
        return quantity >= Quantity::GuessCounts && quantity <= Quantity::GuessExperienced;
    }

    /// Whether it is about foreseeing the next assignment.
    bool isOfPredictability() const {
        return (quantity >= Quantity::GuessCounts && quantity <= Quantity::Deterministic) ||
               quantity == Quantity::ScaledPredictability || summary == Summary::OriginDistance;
    }
    bool isOfFixedUnits() const { return quantity >= Quantity::Allocations && quantity <= Quantity::PairDistance; }

    /// `truth` is the value from which a bias is taken. Moments give none of the summaries from `OriginDistance` on.
    Value summarize(const Moments& moments, double truth) const;
};

const std::vector<Measure>& measures();

/// A measure of one analysis or balance set.
struct MeasureRef {
    const Measure* measure = nullptr;
    size_t index = 0;
    size_t look = 0; ///< Of the stopping rule.
    bool operator==(const MeasureRef&) const = default;
};

MeasureRef measureRef(std::string_view key, size_t index = 0, size_t look = 0);

/// The measures that a study reports, in the order of results.csv.
std::vector<MeasureRef> reportedMeasures(const MeasureSetting& setting, const ScopeCounts& counts);

/// Where each quantity stands in a trial's row of numbers.
class Layout {
public:
    Layout() = default;
    explicit Layout(const ScopeCounts& counts, size_t stoppingLooks = 0);

    size_t width() const { return starts_.back(); }
    /// The columns before this one depend only on the patients and their arms.
    size_t firstOfOutcomes() const { return column(Quantity::Events); }
    size_t column(Quantity quantity, size_t index = 0) const { return starts_[static_cast<size_t>(quantity)] + index; }
    size_t column(const MeasureRef& ref) const {
        return column(ref.measure->quantity,
                      ref.measure->isByLook() ? ref.index * stoppingLooks_ + ref.look : ref.index);
    }

private:
    std::array<size_t, quantityCount + 1> starts_{};
    size_t stoppingLooks_ = 0;
};

/// Puts into a trial's row the quantities of those `reported` measures that have a `valueIn`, and each analysis's
/// statistic, p-value and fraction at the stop.
void writeMeasures(const TrialRecord& trial, const std::vector<MeasureRef>& reported, const Layout& layout,
                   std::span<double> values);

} // namespace evenhand
