#pragma once

#include "core/study/study.h"

#include <cmath>

namespace evenhand {

/// What the rest of the program needs to know of a type of outcome.
struct OutcomeKind {
    std::string name;
    std::string effectName;
    std::string effectAbbreviation;
    std::string scaleName; ///< Of an estimate.
    bool isRatio;          ///< Effects multiply, and are estimated as logs.
    int benefitSign;       ///< Of an estimate or a statistic when the experimental arm does better.
    std::string plainTest;
    std::string stratifiedTest;
    std::string model;

    double noEffect() const { return isRatio ? 1 : 0; }
    double lowestEffect() const { return isRatio ? 0.001 : -1e9; }
    double highestEffect() const { return isRatio ? 1000 : 1e9; }
    double onScale(double effect) const { return isRatio ? std::log(effect) : effect; }
    double fromScale(double estimate) const { return isRatio ? std::exp(estimate) : estimate; }
    double benefitOf(double effect) const { return benefitSign * onScale(effect); }
    double effectOfBenefit(double benefit) const { return fromScale(benefitSign * benefit); }
};

/// In the order of `OutcomeType`.
const std::vector<OutcomeKind>& outcomeKinds();
const OutcomeKind& outcomeKindOf(OutcomeType type);

/// Survival for a study with no outcome.
const OutcomeKind& outcomeKindOf(const Study& study);

} // namespace evenhand
