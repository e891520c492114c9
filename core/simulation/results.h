#pragma once

#include "core/simulation/tally.h"

namespace evenhand {

struct Advice;
struct SettingCurves;
using AdviceByScenario = std::vector<std::vector<Advice>>;

/// A type I error matters if it is this many times alpha.
inline constexpr double importantInflation = 1.2;

/// A snapshot of a run. It never changes, so any thread may read it.
struct Results {
    std::shared_ptr<const Plan> plan;
    std::vector<TrialTally> tallies; ///< In the order of the plan's.

    // Higher layers attach these, so that they reach the charts. The simulation neither sets nor reads them.
    std::shared_ptr<const SettingCurves> curves;    ///< Null unless a chart asked for them.
    std::shared_ptr<const AdviceByScenario> advice; ///< Null unless it was worked out ahead. Use `adviceOn`.

    /// The tally that holds the measure.
    const TrialTally& tallyOf(CellAddress cell, const MeasureRef& measure) const;
    const TrialTally& allocationsOf(CellAddress cell) const;
    const TrialTally& outcomesOf(CellAddress cell) const;

    Value value(CellAddress cell, const MeasureRef& measure) const;

    /// `point` is a position in the scenario's course layout.
    Value courseValue(CellAddress cell, size_t series, size_t point) const;

    /// The measure's quantity in each of the first trials, at most 5000. For bias, each estimate's error. Where all
    /// sequences were enumerated, evenly spaced quantiles of them.
    Numbers perTrial(CellAddress cell, const MeasureRef& measure) const;

    /// First minus second, for a mean or a share in two cells of one scenario. The error allows for their pairing.
    Value difference(CellAddress first, CellAddress second, const MeasureRef& measure) const;

    static bool hasDifferences(const Measure& measure);

    /// Whether a type I error is significantly above alpha.
    /// The binomial test is one-sided at 0.1%, because many cells are tested.
    bool isInflated(CellAddress cell, const MeasureRef& measure) const;

    /// The same, if it is also at least a fifth above alpha. That is large enough to act on.
    bool exceedsLevel(CellAddress cell, const MeasureRef& measure) const;

    /// Whether the measure is the power of a test that exceeds its level under this design. It is false if the plan
    /// lacks the scenario that would show that.
    bool isPowerOfInvalidTest(CellAddress cell, const MeasureRef& measure) const;

    /// Returns the smallest number of finished trials among the cells.
    size_t trialsDone() const;
    /// Whether the measure has all the trials that the plan wants for it, under every design.
    bool isFinal(size_t scenario, const MeasureRef& measure) const;
    bool isComplete() const;

    /// The distribution of a quantity that has a percentile among the measures. It is exact where that is known.
    const Frequencies& frequenciesOf(CellAddress cell, const MeasureRef& measure) const;
};

using SharedResults = std::shared_ptr<const Results>;

/// Returns the results from which a run starts. A tally is empty unless its trials can be reused from `previous`.
Results startingResults(std::shared_ptr<const Plan> plan, const Results* previous);

} // namespace evenhand
