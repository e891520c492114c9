#pragma once

#include "core/allocation/varying_blocks.h"
#include "core/tasks/audit/follower.h"

namespace evenhand {

/// What can go wrong with a list of blocks. The chances are per patient.
struct ListMishaps {
    enum class Order { Random, Ascending, Descending };

    double skip = 0;  ///< A place is used up before the patient's.
    double reuse = 0; ///< The patient gets the last place again.
    double stray = 0; ///< The patient gets a place from the list of another stratum.
    Order order = Order::Random;

    bool losesPlaces() const { return skip + reuse + stray > 0; }
};

/// Permuted blocks in each stratum. Block sizes that are not logged are averaged over exactly.
AllocationRule ruleOfBlocks(const BlockRules& rules, const FactorSet& strata, const ListMishaps& mishaps = {});

} // namespace evenhand
