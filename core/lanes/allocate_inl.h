// The procedures, one re-allocation per lane. Included by kernels.cpp once per instruction set, so it has no guard.
// Everything is in 32-bit integers, and draws the same arms as the procedures of core/allocation.

HWY_BEFORE_NAMESPACE();
namespace evenhand::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using IntTag = hn::CappedTag<std::int32_t, mostLanesPerVector>;
using WordTag = hn::RebindToUnsigned<IntTag>;
using Ints = hn::Vec<IntTag>;
using Words = hn::Vec<WordTag>;
using IntMask = hn::Mask<IntTag>;

inline constexpr IntTag di;
inline constexpr WordTag du;
inline constexpr size_t width = hn::MaxLanes(di);
inline constexpr size_t batchWidth = vectorsPerBatch * width;

using Batch = std::array<Ints, vectorsPerBatch>;
using BatchMask = std::array<IntMask, vectorsPerBatch>;

HWY_INLINE Batch loadBatch(const std::int32_t* place) {
    Batch batch;
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        batch[v] = hn::Load(di, place + v * width);
    }
    return batch;
}

/// Adds the weight in the lanes of the experimental arm, and subtracts it in the others.
HWY_INLINE void addLead(std::int32_t* place, const BatchMask& treated, std::int32_t weight) {
    const Ints up = hn::Set(di, weight);
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        hn::Store(hn::Load(di, place + v * width) + hn::IfThenElse(treated[v], up, hn::Neg(up)), di, place + v * width);
    }
}

/// Unsigned numbers with their highest bit flipped, which then compare as signed ones. That is quicker.
HWY_INLINE Ints comparable(Words words) {
    return hn::BitCast(di, hn::Xor(words, hn::Set(du, 1U << 31U)));
}

/// The random numbers of a batch, for a few patients at a time. A loop of their own keeps the generators in registers.
class Draws {
public:
    static constexpr size_t mostPatients = 32;

    explicit Draws(const LaneSeeds& seeds) : states_(seeds) {}

    /// RandomStream::coarseBits, in every lane.
    HWY_NOINLINE void drawFor(size_t patients) {
        for (size_t first = 0; first < batchWidth; first += width) {
            Words a = hn::LoadU(du, &states_[0][first]);
            Words b = hn::LoadU(du, &states_[1][first]);
            Words c = hn::LoadU(du, &states_[2][first]);
            Words d = hn::LoadU(du, &states_[3][first]);
            for (size_t patient = 0; patient < patients; ++patient) {
                const Words result = hn::RotateRight<25>(a + d) + a;
                const Words shifted = hn::ShiftLeft<9>(b);
                c = hn::Xor(c, a);
                d = hn::Xor(d, b);
                b = hn::Xor(b, c);
                a = hn::Xor(a, d);
                c = hn::Xor(c, shifted);
                d = hn::RotateRight<21>(d);
                hn::Store(comparable(hn::Max(result, hn::Set(du, 1))), di, &bits_[patient * batchWidth + first]);
            }
            hn::StoreU(a, du, &states_[0][first]);
            hn::StoreU(b, du, &states_[1][first]);
            hn::StoreU(c, du, &states_[2][first]);
            hn::StoreU(d, du, &states_[3][first]);
        }
    }

    HWY_INLINE Batch of(size_t patient) const { return loadBatch(&bits_[patient * batchWidth]); }

private:
    alignas(64) std::array<std::int32_t, mostPatients * batchWidth> bits_;
    LaneSeeds states_;
};

/// The entries at each lane's index. The table must be readable for a whole vector past its start.
template <bool AreThresholds = true>
HWY_INLINE Batch lookUp(const std::uint32_t* table, size_t size, const Batch& indices) {
    const auto converted = [](Words words)
                               HWY_ATTR { return AreThresholds ? comparable(words) : hn::BitCast(di, words); };
    Batch found;
    if (size <= width) {
        const Ints entries = converted(hn::LoadU(du, table));
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            found[v] = hn::TableLookupLanes(entries, hn::IndicesFromVec(di, indices[v]));
        }
    } else {
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            found[v] = converted(hn::GatherIndex(du, table, indices[v]));
        }
    }
    return found;
}

// Each step assigns one patient in every lane of a batch. A step of two arms returns the lanes of the experimental arm.
// Any other step returns each lane's arm.

/// One counter per stratum: its experimental patients.
class CountStep {
public:
    CountStep(const LaneTrial& trial, const CountLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE BatchMask assign(size_t patient, std::int32_t* counters, const Batch& bits) {
        std::int32_t* const place = counters + trial_.cells[patient] * batchWidth;
        const CountLanes::Row row = rule_.rowFor(trial_.earlier[patient], {place, batchWidth}, computed_);
        const Batch counts = loadBatch(place);
        const Ints first = hn::Set(di, row.first);
        const Ints last = hn::Set(di, static_cast<std::int32_t>(row.size) - 1);
        Batch indices;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            indices[v] = hn::Min(hn::Max(counts[v] - first, hn::Zero(di)), last);
        }
        const Batch thresholds = lookUp(row.thresholds, row.size, indices);
        BatchMask treated;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            treated[v] = hn::Gt(bits[v], thresholds[v]);
            hn::Store(counts[v] - hn::VecFromMask(di, treated[v]), di, place + v * width);
        }
        return treated;
    }

private:
    const LaneTrial& trial_;
    const CountLanes& rule_;
    std::vector<Threshold> computed_;
};

/// One counter per stratum: the slots left in its block, control's times `stride` plus the experimental arm's.
class BlockStep {
public:
    BlockStep(const LaneTrial& trial, const BlockLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE BatchMask assign(size_t patient, std::int32_t* counters, const Batch& bits) const {
        std::int32_t* const place = counters + trial_.cells[patient] * batchWidth;
        const Batch before = loadBatch(place);
        const Batch within = lookUp(rule_.within.data(), rule_.states, before);
        BatchMask treated;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            Ints fresh = hn::Set(di, rule_.sizes.front().slotsLeft);
            Ints opening = comparable(hn::Set(du, rule_.sizes.front().experimentalAbove));
            for (size_t size = 1; size < rule_.sizes.size(); ++size) {
                const IntMask reached = hn::Gt(bits[v], comparable(hn::Set(du, rule_.sizes[size].above)));
                fresh = hn::IfThenElse(reached, hn::Set(di, rule_.sizes[size].slotsLeft), fresh);
                opening =
                    hn::IfThenElse(reached, comparable(hn::Set(du, rule_.sizes[size].experimentalAbove)), opening);
            }
            const IntMask opens = hn::Eq(before[v], hn::Zero(di));
            const Ints slots = hn::IfThenElse(opens, fresh, before[v]);
            treated[v] = hn::Gt(bits[v], hn::IfThenElse(opens, opening, within[v]));
            hn::Store(slots - hn::IfThenElse(treated[v], hn::Set(di, 1), hn::Set(di, rule_.stride)), di,
                      place + v * width);
        }
        return treated;
    }

private:
    const LaneTrial& trial_;
    const BlockLanes& rule_;
};

/// One counter per group: experimental minus control. The earliest group at its limit decides, so they are taken from
/// the last.
class LimitStep {
public:
    LimitStep(const LaneTrial& trial, const std::vector<std::int32_t>& limits) : cells_(trial.cells), limits_(limits) {}

    HWY_INLINE BatchMask assign(size_t patient, std::int32_t* counters, const Batch& bits) const {
        const std::span<const std::uint32_t> cells = cells_.subspan(patient * limits_.size(), limits_.size());
        Batch deciding;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            deciding[v] = hn::VecFromMask(di, hn::Gt(bits[v], comparable(hn::Set(du, fair_))));
        }
        for (size_t group = cells.size(); group-- > 0;) {
            const Batch leads = loadBatch(counters + cells[group] * batchWidth);
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                const IntMask isFree = hn::Lt(hn::Abs(leads[v]), hn::Set(di, limits_[group]));
                deciding[v] = hn::IfThenElse(isFree, deciding[v], leads[v]);
            }
        }
        BatchMask treated;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            treated[v] = hn::Lt(deciding[v], hn::Zero(di));
        }
        for (const std::uint32_t cell : cells) {
            addLead(counters + cell * batchWidth, treated, 1);
        }
        return treated;
    }

private:
    std::span<const std::uint32_t> cells_;
    std::span<const std::int32_t> limits_;
    Threshold fair_ = thresholdOf(0.5);
};

/// One counter per stratum: the number of its state, among those that so many patients can lead to.
class StateStep {
public:
    StateStep(const LaneTrial& trial, const StateLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE Batch assign(size_t patient, std::int32_t* counters, const Batch& bits) const {
        std::int32_t* const place = counters + trial_.cells[patient] * batchWidth;
        const StateLanes::Layer& layer = rule_.layerAfter(trial_.earlier[patient]);
        const Batch states = loadBatch(place);
        Batch moves = lookUp<false>(layer.moves.data(), layer.states, states);
        for (size_t option = 1; option < layer.options; ++option) {
            const Batch thresholds = lookUp(&layer.thresholds[option * layer.states], layer.states, states);
            const Batch others = lookUp<false>(&layer.moves[option * layer.states], layer.states, states);
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                moves[v] = hn::IfThenElse(hn::Gt(bits[v], thresholds[v]), others[v], moves[v]);
            }
        }
        Batch arms;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            hn::Store(hn::ShiftRight<StateLanes::armBits>(moves[v]), di, place + v * width);
            arms[v] = hn::And(moves[v], hn::Set(di, (1 << StateLanes::armBits) - 1));
        }
        return arms;
    }

private:
    const LaneTrial& trial_;
    const StateLanes& rule_;
};

/// Minimization of two equal arms needs one counter per margin: its weight times experimental minus control.
template <bool ByRange>
class TwoArmStep {
public:
    TwoArmStep(const LaneTrial& trial, const MinimizerLanes& rule)
        : cells_(trial.cells), weights_(rule.weights), reach_(hn::Set(di, rule.reach)),
          ifControlOnly_(comparable(hn::Set(du, rule.thresholds[0][0b01]))),
          ifExperimentalOnly_(comparable(hn::Set(du, rule.thresholds[0][0b10]))),
          ifBoth_(comparable(hn::Set(du, rule.thresholds[0][0b11]))) {}

    HWY_INLINE BatchMask assign(size_t patient, std::int32_t* counters, const Batch& bits) const {
        const std::uint32_t* const cells = &cells_[patient * weights_.size()];
        Batch sums;
        sums.fill(hn::Zero(di));
        for (size_t term = 0; term < weights_.size(); ++term) {
            Batch leads = loadBatch(counters + cells[term] * batchWidth);
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                if constexpr (ByRange) { // The two ranges differ by twice the lead's sign.
                    leads[v] = hn::ShiftLeft<1>(
                        hn::Min(hn::Max(leads[v], hn::Set(di, -weights_[term])), hn::Set(di, weights_[term])));
                }
                sums[v] = sums[v] + leads[v];
            }
        }
        BatchMask treated;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            const Ints otherwise = hn::IfThenElse(hn::Lt(sums[v], hn::Neg(reach_)), ifExperimentalOnly_, ifBoth_);
            treated[v] = hn::Gt(bits[v], hn::IfThenElse(hn::Gt(sums[v], reach_), ifControlOnly_, otherwise));
        }
        for (size_t term = 0; term < weights_.size(); ++term) {
            addLead(counters + cells[term] * batchWidth, treated, weights_[term]);
        }
        return treated;
    }

private:
    std::span<const std::uint32_t> cells_;
    std::span<const std::int32_t> weights_;
    Ints reach_;
    Ints ifControlOnly_;
    Ints ifExperimentalOnly_;
    Ints ifBoth_;
};

/// Minimization of three or four virtual arms, with a counter for each at each margin.
template <size_t ArmCount, bool ByRange>
class VirtualArmStep {
public:
    VirtualArmStep(const LaneTrial& trial, const MinimizerLanes& rule)
        : cells_(trial.cells), weights_(rule.weights), rule_(rule) {}

    HWY_INLINE Batch assign(size_t patient, std::int32_t* counters, const Batch& bits) const {
        const std::uint32_t* const cells = &cells_[patient * weights_.size()];
        Batch favoured;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            favoured[v] = favouredArms(scoresOf(counters + v * width, cells));
        }
        Batch drawn;
        drawn.fill(hn::Zero(di));
        for (size_t arm = 0; arm + 1 < ArmCount; ++arm) {
            const Batch thresholds = lookUp(rule_.thresholds[arm].data(), 1U << ArmCount, favoured);
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                drawn[v] = drawn[v] - hn::VecFromMask(di, hn::Gt(bits[v], thresholds[v]));
            }
        }
        for (size_t term = 0; term < weights_.size(); ++term) {
            std::int32_t* const first = counters + cells[term] * batchWidth;
            const Ints weight = hn::Set(di, weights_[term]);
            for (size_t arm = 0; arm < ArmCount; ++arm) {
                for (size_t v = 0; v < vectorsPerBatch; ++v) {
                    std::int32_t* const place = first + arm * batchWidth + v * width;
                    const IntMask isDrawn = hn::Eq(drawn[v], hn::Set(di, static_cast<std::int32_t>(arm)));
                    hn::Store(hn::Load(di, place) + hn::IfThenElseZero(isDrawn, weight), di, place);
                }
            }
        }
        return lookUp<false>(rule_.realArms.data(), ArmCount, drawn);
    }

private:
    /// A bit for each arm.
    HWY_INLINE Ints favouredArms(const std::array<Ints, ArmCount>& scores) const {
        Ints lowest = scores[0];
        for (const Ints score : scores) {
            lowest = hn::Min(lowest, score);
        }
        const Ints highest = lowest + hn::Set(di, rule_.reach);
        Ints favoured = hn::Zero(di);
        for (size_t arm = 0; arm < ArmCount; ++arm) {
            favoured = favoured + hn::IfThenZeroElse(hn::Gt(scores[arm], highest), hn::Set(di, 1 << arm));
        }
        return favoured;
    }

    /// The counters hold counts times weights, so one more patient adds the weight.
    HWY_INLINE std::array<Ints, ArmCount> scoresOf(const std::int32_t* ofVector, const std::uint32_t* cells) const {
        std::array<Ints, ArmCount> scores;
        scores.fill(hn::Zero(di));
        for (size_t term = 0; term < weights_.size(); ++term) {
            const std::int32_t* const first = ofVector + cells[term] * batchWidth;
            for (size_t arm = 0; arm < ArmCount; ++arm) {
                Ints part = hn::Load(di, first + arm * batchWidth);
                if constexpr (ByRange) {
                    Ints most = part + hn::Set(di, weights_[term]);
                    Ints fewest = most;
                    for (size_t other = 1; other < ArmCount; ++other) {
                        const Ints count = hn::Load(di, first + (arm + other) % ArmCount * batchWidth);
                        most = hn::Max(most, count);
                        fewest = hn::Min(fewest, count);
                    }
                    part = most - fewest;
                }
                scores[arm] = scores[arm] + part;
            }
        }
        return scores;
    }

    std::span<const std::uint32_t> cells_;
    std::span<const std::int32_t> weights_;
    const MinimizerLanes& rule_;
};

HWY_INLINE void storeArms(const BatchMask& treated, LaneBits* ofPatient, size_t /*arms*/, size_t /*stride*/) {
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        hn::StoreMaskBits(di, treated[v], reinterpret_cast<std::uint8_t*>(&(*ofPatient)[v]));
    }
}

HWY_INLINE void storeArms(const Batch& drawn, LaneBits* ofPatient, size_t arms, size_t stride) {
    for (size_t arm = 1; arm < arms; ++arm) {
        BatchMask inArm;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            inArm[v] = hn::Eq(drawn[v], hn::Set(di, static_cast<std::int32_t>(arm)));
        }
        storeArms(inArm, ofPatient + (arm - 1) * stride, arms, stride);
    }
}

/// It is not inlined, so that the compiler shares out the registers for one kind of step at a time.
template <typename Step, typename Rule>
HWY_NOINLINE void runSteps(const LaneTrial& trial, const Rule& rule, const LaneSeeds& seeds, std::int32_t* counters,
                           LaneArms& arms) {
    Step step(trial, rule);
    Draws draws(seeds);
    // These are copied, because the compiler would load them again after every byte written.
    LaneBits* const firstArm = arms.of(1);
    const size_t count = arms.count;
    const size_t stride = arms.stride;
    for (size_t first = 0; first < trial.patients; first += Draws::mostPatients) {
        const size_t patients = std::min(Draws::mostPatients, trial.patients - first);
        draws.drawFor(patients);
        for (size_t next = 0; next < patients; ++next) {
            storeArms(step.assign(first + next, counters, draws.of(next)), firstArm + first + next, count, stride);
        }
    }
}

inline size_t vectorWidth() {
    return width;
}

template <bool ByRange>
void minimize(const LaneTrial& trial, const LaneSeeds& seeds, std::int32_t* counters, LaneArms& arms) {
    const MinimizerLanes& rule = *trial.design->minimizer;
    if (rule.armCount == 2) {
        runSteps<TwoArmStep<ByRange>>(trial, rule, seeds, counters, arms);
    } else if (rule.armCount == 3) {
        runSteps<VirtualArmStep<3, ByRange>>(trial, rule, seeds, counters, arms);
    } else {
        runSteps<VirtualArmStep<4, ByRange>>(trial, rule, seeds, counters, arms);
    }
}

inline void allocateBatch(const LaneTrial& trial, const LaneSeeds& seeds, std::int32_t* counters, LaneArms& arms) {
    std::fill_n(counters, trial.cellCount * batchWidth, 0);
    const LaneDesign& design = *trial.design;
    if (design.counts) {
        runSteps<CountStep>(trial, *design.counts, seeds, counters, arms);
    } else if (design.blocks) {
        runSteps<BlockStep>(trial, *design.blocks, seeds, counters, arms);
    } else if (design.states) {
        runSteps<StateStep>(trial, *design.states, seeds, counters, arms);
    } else if (!design.limits.empty()) {
        runSteps<LimitStep>(trial, design.limits, seeds, counters, arms);
    } else if (design.minimizer->byRange) {
        minimize<true>(trial, seeds, counters, arms);
    } else {
        minimize<false>(trial, seeds, counters, arms);
    }
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
