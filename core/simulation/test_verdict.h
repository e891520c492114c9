#pragma once

#include "core/simulation/results.h"

/// What the simulated trials say of a test: whether it keeps its level, and whether it has the wanted power.
namespace evenhand {

/// Why a type I error is too high.
enum class LevelFault {
    None,
    Designs,      ///< It is clearly lower under another design, which keeps the level.
    Analysis,     ///< No design does clearly better.
    Multiplicity, ///< The analysis makes several comparisons, each at the whole alpha.
    Unknown,      ///< There is only one design.
};

struct LevelVerdict {
    LevelFault fault = LevelFault::None;
    /// The designs that are to blame. With a fault of multiplicity, it is for the error of a single comparison.
    Indices blamed;

    /// Whether the test's power is too high under every design.
    bool spoilsPower() const { return fault != LevelFault::None && fault != LevelFault::Designs; }
};

/// It finds no fault if the plan has no scenario that shows the type I error.
LevelVerdict levelVerdictOf(const Results& results, size_t scenario, const MeasureRef& test);

/// Whether each design's type I error is so clearly on one side of the limit that more trials would seldom move it.
bool levelIsSettled(const Results& results, size_t scenario, const MeasureRef& test);

enum class GoalReach {
    Met,
    Near,
    Missed,
    Unknown, ///< The trials are too few to say.
};

struct GoalVerdict {
    GoalReach reach = GoalReach::Unknown;
    SizeUnit unit = SizeUnit::Patients; ///< Events, if the trial waits for a fixed number of them.
    /// If a design is clearly short of the goal, about how many of that unit would meet it. Absent if the power is too
    /// low to tell.
    std::optional<double> needed;
    bool isSettled = false; ///< Whether the powers are known to within a point, or have all their trials.
};

/// Compares the power under these designs with the study's wanted power.
GoalVerdict goalVerdictOf(const Results& results, size_t scenario, const MeasureRef& test, const Indices& designs);

} // namespace evenhand
