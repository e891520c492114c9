#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

struct BlockRules {
    Ratio ratio;
    std::vector<int> roundsPerSize; ///< Each size over the ratio's sum.
    std::vector<Option> openings;   ///< The first draw of a block picks its size too: by size, then by arm.
    bool truncatedBinomial = false;

    /// The chances within a block that has these places left for each arm.
    void fill(std::span<const int> slots, std::span<Option> options) const;
};

} // namespace evenhand
