#pragma once

#include "core/simulation/standing.h"
#include "core/simulation/test_verdict.h"

namespace evenhand {

/// What a comparison of designs may claim.
struct Verdict {
    LevelVerdict level;
    /// Among the designs that are not to blame for a type I error. Absent if there is no effect to find, or if the
    /// test's power is too high under every design.
    std::optional<Standing> power;
    std::optional<GoalVerdict> goal; ///< For the designs that are best on power.

    Indices tooRestricted;            ///< Set aside, because they have too few allocations and others have enough.
    Indices contenders;               ///< The other designs that neither the type I error nor the power rules out.
    Standing balance;                 ///< Among the contenders.
    std::optional<Standing> guessing; ///< Among the contenders. Absent in a double-blind trial, or a draw at once.
    /// The contenders that are best on both. Empty if the user must choose between balance and guessing.
    Indices preferred;

    /// The design to offer first. It is a preferred one, or else the best balanced that is the hardest to guess. Of
    /// several, it is the first that can be listed in advance or, for a draw at once, the one with the lowest
    /// imbalance.
    size_t choice = 0;
    Indices outdone; ///< The contenders that are behind that design on balance or guessing, and ahead on neither.
    /// Whether it may be given while trials are still being added: they would seldom change it.
    bool isSafe = false;
};

/// The imbalances that a verdict can judge: in the factors, overall, and in each set of factors.
std::vector<MeasureRef> imbalancesToJudge(const Outline& outline);

/// The one of them that it judges unless the user chooses another.
MeasureRef usualImbalance(const Outline& outline);

/// The largest imbalance in a centre, if the study reports it.
std::optional<MeasureRef> centreImbalance(const Outline& outline);

MeasureRef guessesOf(Recruiter recruiter);

/// The recruiter who causes the scenario's selection bias, or else the experienced one.
Recruiter recruiterToJudge(const Outline& outline, size_t scenario);

/// The right guesses of that recruiter.
MeasureRef guessesToJudge(const Outline& outline, size_t scenario);

/// `test` is a share of rejections. It is absent if the study has no analysis.
Verdict verdictOf(const Results& results, size_t scenario, const std::optional<MeasureRef>& test,
                  const MeasureRef& imbalance);

} // namespace evenhand
