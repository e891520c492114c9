#pragma once

#include "core/allocation/procedure.h"
#include "core/lanes/state_lanes.h"

#include <algorithm>
#include <array>
#include <mutex>

/// Designs restated as tables of integers, for the vector kernels. The tables are filled from the
/// procedures' own probabilities, so both draw the same arms.
namespace evenhand {

/// A count rule as a table of thresholds. The row is the number of earlier patients in the stratum, and the column is
/// the number of them in the experimental arm.
class CountLanes {
public:
    /// Counts below `first`, or beyond the row's end, take its nearest entry.
    struct Row {
        const Threshold* thresholds;
        std::int32_t first;
        std::uint32_t size;

        const Threshold& at(std::int32_t count) const {
            if (const auto index = static_cast<std::uint32_t>(count - first); index < size) [[likely]] {
                return thresholds[index];
            }
            return thresholds[count < first ? 0 : size - 1];
        }
    };

    CountLanes(const Allocator& allocator, size_t n)
        : rule_(allocator.countRule), isConstant_(allocator.ignoresCounts), n_(n) {}

    /// Fills the table on the first call, which must come before any row is asked for. Safe from many threads.
    void prepare() const;

    /// A row that covers these counts. Beyond the table, it is worked out into `scratch`.
    Row rowFor(size_t earlier, std::span<const std::int32_t> counts, std::vector<Threshold>& scratch) const {
        if (earlier >= rows_.size() && !isConstant_) {
            return computeRow(earlier, counts, scratch);
        }
        return tabledRow(earlier);
    }

    bool tablesEveryRow() const { return isConstant_ || rows_.size() == n_; }
    Row tabledRow(size_t earlier) const { return rows_[isConstant_ ? 0 : earlier]; }

    /// The threshold for one count, without the table.
    Threshold computeThreshold(size_t earlier, std::int32_t experimental) const;

    std::span<const Row> tabledRows() const { return rows_; }

private:
    std::array<Option, 2> optionsAt(size_t earlier, std::int32_t experimental) const;
    Row computeRow(size_t earlier, std::span<const std::int32_t> counts, std::vector<Threshold>& scratch) const;
    void fillTable() const;

    CountRule rule_;
    bool isConstant_;
    size_t n_;
    mutable std::once_flag filled_;
    mutable std::vector<Threshold> thresholds_;
    mutable std::vector<Row> rows_;
};

struct BlockLanes {
    struct Size {
        Threshold above;             ///< A block's first draw picks the last size whose threshold it passes,
        Threshold experimentalAbove; ///< and then the arm by this one.
        std::int32_t slotsLeft;
    };

    std::vector<Size> sizes;
    std::int32_t stride = 0;
    size_t states = 0;
    std::vector<Threshold> within; ///< By the slots left: control's times `stride`, plus the experimental arm's.
};

struct MinimizerLanes {
    static constexpr size_t mostArms = 4;

    size_t armCount = 0;                                      ///< Virtual ones.
    std::array<std::uint32_t, mostLanesPerVector> realArms{}; ///< Of each virtual arm.
    bool byRange = false;

    std::vector<std::int32_t> weights; ///< Scaled to whole numbers, and `reach` with them.
    std::int32_t reach = 0;
    /// The threshold for moving past each arm, indexed by the arm and then by the bit mask of the favoured arms.
    std::array<std::array<Threshold, 1U << mostArms>, mostArms - 1> thresholds{};
};

/// Exactly one of the rules is set.
struct LaneDesign {
    size_t arms = 2;
    std::vector<FactorSet> terms; ///< A patient uses the counters of their stratum of each.
    std::optional<CountLanes> counts;
    std::optional<BlockLanes> blocks;
    std::optional<MinimizerLanes> minimizer;
    std::optional<StateLanes> states;
    std::vector<std::int32_t> limits; ///< Of dynamic balancing, one per term.
    /// Set for a design that sees all units at once. Its allocations are drawn one by one, and only tested in lanes.
    std::function<std::shared_ptr<const WholeDraw>(const Patients&)> atOnce;

    /// Fills the tables on the first call. Returns false if they would be too large. Safe from many threads.
    bool prepare() const;
};

/// Null for a design that only the plain path can run.
std::shared_ptr<const LaneDesign> laneDesignOf(const Allocator& allocator, const Ratio& ratio, size_t n);

} // namespace evenhand
