#pragma once

#include "core/outcome/outcomes.h"
#include "core/population/patients.h"

namespace evenhand {

/// The patients of one stratum who leave at one time.
struct TimeGroup {
    std::uint32_t begin; ///< A range of `RiskSets::order`.
    std::uint32_t end;
    std::uint32_t events;
    std::uint32_t atRisk; ///< These patients and all of the stratum's with a later time.

    bool opensStratum() const { return atRisk == end - begin; }
};

/// Patients by stratum, then from the latest time to the earliest, so that each risk set extends the one before.
struct RiskSets {
    Indices order;
    std::vector<std::uint8_t> event; ///< Of each patient in `order`.
    std::vector<TimeGroup> groups;
};

Indices byDescendingTime(const Outcomes& outcomes);

/// `byTime` is from `byDescendingTime`: one sort serves every set of strata.
RiskSets riskSetsOf(const Indices& byTime, const Outcomes& outcomes, const Strata& strata);

} // namespace evenhand
