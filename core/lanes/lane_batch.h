#pragma once

#include "core/base/random_stream.h"
#include "core/lanes/kernels.h"

#include <bit>
#include <span>

namespace evenhand {

/// The instruction sets that this processor can run, best first, and then "plain".
Names vectorTargets();

/// For tests and benchmarks: later runs use this one of `vectorTargets`. Not while a run is going on.
void forceVectorTarget(const std::string& name);

bool vectorPathIsOn();

/// What the vector path has done. Its results equal the plain path's, so a test can tell the two apart only by this.
struct VectorPathUse {
    size_t trials = 0; ///< Those that were re-allocated in lanes, counted once per design.
    bool drewByTable = false;
};

/// The use since the last call.
VectorPathUse takeVectorPathUse();

/// Some lanes of a batch: a bit for each, from the lowest.
using LaneSet = std::uint64_t;

inline LaneSet firstLanes(size_t count) {
    return count < 64 ? (LaneSet{1} << count) - 1 : ~LaneSet{0};
}

template <typename Visit>
void forEachLane(LaneSet lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) {
        visit(static_cast<size_t>(std::countr_zero(lanes)));
    }
}

/// Re-allocates one trial's patients a batch at a time.
class LaneBatch {
public:
    /// The design must have been prepared.
    LaneBatch(const LaneDesign& design, const Patients& patients);

    size_t size() const { return vectorsPerBatch * width_; }

    /// Makes `count` re-allocations, at most `size()`, numbered from `first`.
    void allocate(const StreamKey& key, std::uint64_t trial, size_t first, size_t count);

    Arms armsIn(size_t lane) const;

    /// As `screenLanes`, but each set is a `LaneSet`.
    Screening screen(const ScoreForm& form, double threshold, int direction) const;

    /// Returns the form's statistic in each of these lanes, by lane. Forms share the sums that they have in common.
    std::array<double, mostLanesPerBatch> statisticsOf(const SumForm& form, LaneSet lanes);

private:
    struct alignas(64) Counters {
        std::array<std::int32_t, mostLanesPerBatch> lanes;
    };

    /// One sum over each experimental arm of the current re-allocations.
    struct KnownSum {
        SumTerms terms;
        std::array<double, (mostArmsInLanes - 1) * mostLanesPerBatch> rows;
    };

    const KnownSum& sumOf(const SumTerms& terms);

    size_t bitOf(size_t lane) const { return lane / width_ * mostLanesPerVector + lane % width_; }
    void drawEachLane(const StreamKey& key, std::uint64_t trial, size_t first, size_t count);

    size_t width_;
    std::shared_ptr<const WholeDraw> wholeDraw_;
    LaneTrial trial_;
    std::vector<Counters> counters_;
    LaneArms arms_;
    std::vector<KnownSum> knownSums_;
    Numbers sums_;
};

/// One allocation under an unstratified count rule, the same as `drawAllocation` gives, but by table.
Arms drawByTable(const CountLanes& rule, size_t n, RandomStream stream);

} // namespace evenhand
