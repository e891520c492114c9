#pragma once

#include "core/allocation/procedure.h"

namespace evenhand {

struct DesignSetup;

struct BlockRules {
    Ratio ratio;
    std::vector<int> roundsPerSize; ///< Each block size divided by the ratio's sum.

    /// The options for a block's first draw, which also picks the block size. They are ordered by size, then by arm.
    std::vector<Option> openings;

    bool truncatedBinomial = false;

    /// The chances within a block that has these places left for each arm.
    void fill(std::span<const int> slots, std::span<Option> options) const;

    /// The size of the block that this one of the openings starts.
    int sizeOpenedBy(size_t opening) const { return roundsPerSize[opening / ratio.size()] * ratioSum(ratio); }
};

/// For a design of permuted blocks, with one size or several.
BlockRules blockRulesOf(const DesignSetup& setup);

} // namespace evenhand
