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

/// RandomStream::coarseBits, in every lane of one vector.
struct Generator {
    Words a, b, c, d;

    HWY_INLINE Words next() {
        const Words result = hn::RotateRight<25>(a + d) + a;
        const Words shifted = hn::ShiftLeft<9>(b);
        c = hn::Xor(c, a);
        d = hn::Xor(d, b);
        b = hn::Xor(b, c);
        a = hn::Xor(a, d);
        c = hn::Xor(c, shifted);
        d = hn::RotateRight<21>(d);
        return hn::Max(result, hn::Set(du, 1));
    }
};

HWY_INLINE std::array<Generator, vectorsPerBatch> generatorsFrom(const LaneSeeds& seeds) {
    std::array<Generator, vectorsPerBatch> generators;
#pragma GCC unroll 4
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        generators[v] = {hn::LoadU(du, &seeds[0][v * width]), hn::LoadU(du, &seeds[1][v * width]),
                         hn::LoadU(du, &seeds[2][v * width]), hn::LoadU(du, &seeds[3][v * width])};
    }
    return generators;
}

/// The table must be readable for a whole vector past its start.
HWY_INLINE Words lookUp(const Threshold* table, size_t size, Ints index) {
    if (size <= width) {
        return hn::TableLookupLanes(hn::LoadU(du, table), hn::IndicesFromVec(du, index));
    }
    return hn::GatherIndex(du, table, index);
}

HWY_INLINE IntMask passes(Words bits, Words threshold) {
    return hn::RebindMask(di, hn::Gt(bits, threshold));
}

/// A bit for each lane. Writing the mask's bytes in place would make the compiler load every pointer again.
template <typename Tag>
HWY_INLINE std::uint16_t bitsOf(Tag tag, hn::Mask<Tag> mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return static_cast<std::uint16_t>(bytes[0] | (bytes[1] << 8U));
}

/// One counter per stratum: its experimental patients. With `IsTabled`, the table must have every row. The loop then
/// calls no function, so the generators can stay in registers.
template <bool IsTabled>
class CountStep {
public:
    CountStep(const LaneTrial& trial, const CountLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE void meet(size_t patient, std::int32_t* counters) {
        counts_ = counters + trial_.cells[patient] * batchWidth;
        if constexpr (IsTabled) {
            row_ = rule_.tabledRow(trial_.earlier[patient]);
        } else {
            row_ = rule_.rowFor(trial_.earlier[patient], {counts_, batchWidth}, computed_);
        }
    }

    HWY_INLINE IntMask assign(size_t vector, Words bits) const {
        std::int32_t* place = counts_ + vector * width;
        const Ints count = hn::Load(di, place);
        const Ints index = hn::Min(hn::Max(count - hn::Set(di, row_.first), hn::Zero(di)),
                                   hn::Set(di, static_cast<std::int32_t>(row_.size) - 1));
        const IntMask treated = passes(bits, lookUp(row_.thresholds, row_.size, index));
        hn::Store(hn::IfThenElse(treated, count + hn::Set(di, 1), count), di, place);
        return treated;
    }

private:
    const LaneTrial& trial_;
    const CountLanes& rule_;
    std::int32_t* counts_ = nullptr;
    CountLanes::Row row_{};
    std::vector<Threshold> computed_;
};

/// One counter per stratum: the slots left in its block, control's times `stride` plus the experimental arm's.
class BlockStep {
public:
    BlockStep(const LaneTrial& trial, const BlockLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE void meet(size_t patient, std::int32_t* counters) {
        slots_ = counters + trial_.cells[patient] * batchWidth;
    }

    HWY_INLINE IntMask assign(size_t vector, Words bits) const {
        std::int32_t* place = slots_ + vector * width;
        Ints slots = hn::Load(di, place);
        const IntMask opens = hn::Eq(slots, hn::Zero(di));
        const Words within = lookUp(rule_.within.data(), rule_.states, slots);
        Ints fresh = hn::Set(di, rule_.sizes.front().slotsLeft);
        Words opening = hn::Set(du, rule_.sizes.front().experimentalAbove);
        for (size_t size = 1; size < rule_.sizes.size(); ++size) {
            const auto reached = hn::Gt(bits, hn::Set(du, rule_.sizes[size].above));
            fresh = hn::IfThenElse(hn::RebindMask(di, reached), hn::Set(di, rule_.sizes[size].slotsLeft), fresh);
            opening = hn::IfThenElse(reached, hn::Set(du, rule_.sizes[size].experimentalAbove), opening);
        }
        slots = hn::IfThenElse(opens, fresh, slots);
        const IntMask treated = passes(bits, hn::IfThenElse(hn::RebindMask(du, opens), opening, within));
        hn::Store(slots - hn::IfThenElse(treated, hn::Set(di, 1), hn::Set(di, rule_.stride)), di, place);
        return treated;
    }

private:
    const LaneTrial& trial_;
    const BlockLanes& rule_;
    std::int32_t* slots_ = nullptr;
};

/// One counter per group: experimental minus control. The earliest group at its limit decides, so they are taken from
/// the last.
class LimitStep {
public:
    LimitStep(const LaneTrial& trial, const std::vector<std::int32_t>& limits) : trial_(trial), limits_(limits) {}

    HWY_INLINE void meet(size_t patient, std::int32_t* counters) {
        counters_ = counters;
        cells_ = &trial_.cells[patient * trial_.cellsPerPatient];
    }

    HWY_INLINE IntMask assign(size_t vector, Words bits) const {
        const size_t groups = limits_.size();
        Ints deciding = hn::IfThenElse(passes(bits, hn::Set(du, fair_)), hn::Set(di, -1), hn::Set(di, 1));
        for (size_t group = groups; group-- > 0;) {
            const Ints lead = hn::Load(di, placeOf(group, vector));
            deciding = hn::IfThenElse(hn::Lt(hn::Abs(lead), hn::Set(di, limits_[group])), deciding, lead);
        }
        const IntMask treated = hn::Lt(deciding, hn::Zero(di));
        const Ints change = hn::IfThenElse(treated, hn::Set(di, 1), hn::Set(di, -1));
        for (size_t group = 0; group < groups; ++group) {
            hn::Store(hn::Load(di, placeOf(group, vector)) + change, di, placeOf(group, vector));
        }
        return treated;
    }

private:
    HWY_INLINE std::int32_t* placeOf(size_t group, size_t vector) const {
        return counters_ + cells_[group] * batchWidth + vector * width;
    }

    const LaneTrial& trial_;
    const std::vector<std::int32_t>& limits_;
    Threshold fair_ = thresholdOf(0.5);
    std::int32_t* counters_ = nullptr;
    const std::uint32_t* cells_ = nullptr;
};

/// One counter per stratum: the number of its state, among those that so many patients can lead to.
class StateStep {
public:
    StateStep(const LaneTrial& trial, const StateLanes& rule) : trial_(trial), rule_(rule) {}

    HWY_INLINE void meet(size_t patient, std::int32_t* counters) {
        states_ = counters + trial_.cells[patient] * batchWidth;
        const StateLanes::Layer& layer = rule_.layerAfter(trial_.earlier[patient]);
        stateCount_ = layer.states;
        options_ = layer.options;
        thresholds_ = layer.thresholds.data();
        moves_ = layer.moves.data();
    }

    HWY_INLINE Ints assign(size_t vector, Words bits) const {
        std::int32_t* place = states_ + vector * width;
        const Ints state = hn::Load(di, place);
        Words move = lookUp(moves_, stateCount_, state);
        for (size_t option = 1; option < options_; ++option) {
            const auto reached = hn::Gt(bits, lookUp(thresholds_ + option * stateCount_, stateCount_, state));
            move = hn::IfThenElse(reached, lookUp(moves_ + option * stateCount_, stateCount_, state), move);
        }
        hn::Store(hn::BitCast(di, hn::ShiftRight<StateLanes::armBits>(move)), di, place);
        return hn::BitCast(di, hn::And(move, hn::Set(du, (1U << StateLanes::armBits) - 1)));
    }

private:
    const LaneTrial& trial_;
    const StateLanes& rule_;
    std::int32_t* states_ = nullptr;
    size_t stateCount_ = 0;
    size_t options_ = 0;
    const Threshold* thresholds_ = nullptr;
    const std::uint32_t* moves_ = nullptr;
};

/// Minimization of two equal arms needs one counter per margin: its weight times experimental minus control.
template <bool ByRange>
HWY_NOINLINE void minimizeTwo(const LaneTrial& trial, const MinimizerLanes& rule, const LaneSeeds& seeds,
                              std::int32_t* counters, LaneBits* arms) {
    std::array<Generator, vectorsPerBatch> generators = generatorsFrom(seeds);
    const size_t terms = trial.cellsPerPatient;
    const std::int32_t* weights = rule.weights.data();
    const Ints reach = hn::Set(di, rule.reach);
    const Ints negatedReach = hn::Set(di, -rule.reach);
    const Words ifControlOnly = hn::Set(du, rule.thresholds[0][0b01]);
    const Words ifExperimentalOnly = hn::Set(du, rule.thresholds[0][0b10]);
    const Words ifBoth = hn::Set(du, rule.thresholds[0][0b11]);
    const std::uint32_t* cells = trial.cells.data();
    for (const LaneBits* end = arms + trial.patients; arms != end; ++arms, cells += terms) {
        std::array<Ints, vectorsPerBatch> leads;
        leads.fill(hn::Zero(di));
        for (size_t term = 0; term < terms; ++term) {
            const std::int32_t* place = counters + cells[term] * batchWidth;
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                Ints lead = hn::Load(di, place + v * width);
                if constexpr (ByRange) { // The two ranges differ by twice the lead's sign.
                    lead = hn::ShiftLeft<1>(
                        hn::Min(hn::Max(lead, hn::Set(di, -weights[term])), hn::Set(di, weights[term])));
                }
                leads[v] = leads[v] + lead;
            }
        }
        std::array<IntMask, vectorsPerBatch> treated;
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            const Words threshold = hn::IfThenElse(
                hn::RebindMask(du, hn::Gt(leads[v], reach)), ifControlOnly,
                hn::IfThenElse(hn::RebindMask(du, hn::Lt(leads[v], negatedReach)), ifExperimentalOnly, ifBoth));
            treated[v] = passes(generators[v].next(), threshold);
            (*arms)[v] = bitsOf(di, treated[v]);
        }
        for (size_t term = 0; term < terms; ++term) {
            std::int32_t* place = counters + cells[term] * batchWidth;
            const Ints up = hn::Set(di, weights[term]);
            const Ints down = hn::Neg(up);
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                hn::Store(hn::Load(di, place + v * width) + hn::IfThenElse(treated[v], up, down), di,
                          place + v * width);
            }
        }
    }
}

/// Minimization of three or four virtual arms, with a counter for each at each margin.
template <size_t ArmCount, bool ByRange>
class VirtualArmStep {
public:
    VirtualArmStep(const LaneTrial& trial, const MinimizerLanes& rule)
        : trial_(trial), rule_(rule), terms_(trial.cellsPerPatient), weights_(rule.weights.data()) {}

    HWY_INLINE void meet(size_t patient, std::int32_t* counters) {
        counters_ = counters;
        cells_ = &trial_.cells[patient * terms_];
    }

    HWY_INLINE Ints assign(size_t vector, Words bits) const {
        const std::array<Ints, ArmCount> scores = scoresOf(vector);
        Ints lowest = scores[0];
        for (const Ints score : scores) {
            lowest = hn::Min(lowest, score);
        }
        Ints favoured = hn::Zero(di);
        for (size_t arm = 0; arm < ArmCount; ++arm) {
            favoured = favoured + hn::IfThenZeroElse(hn::Gt(scores[arm] - lowest, hn::Set(di, rule_.reach)),
                                                     hn::Set(di, 1 << arm));
        }
        Ints drawn = hn::Zero(di);
        for (size_t arm = 0; arm + 1 < ArmCount; ++arm) {
            drawn =
                drawn + hn::IfThenElseZero(passes(bits, lookUp(rule_.thresholds[arm].data(), 1U << ArmCount, favoured)),
                                           hn::Set(di, 1));
        }
        for (size_t term = 0; term < terms_; ++term) {
            std::int32_t* const first = placeOf(term, 0, vector);
            const Ints weight = hn::Set(di, weights_[term]);
            for (size_t arm = 0; arm < ArmCount; ++arm) {
                std::int32_t* place = first + arm * batchWidth;
                const IntMask isDrawn = hn::Eq(drawn, hn::Set(di, static_cast<std::int32_t>(arm)));
                hn::Store(hn::Load(di, place) + hn::IfThenElseZero(isDrawn, weight), di, place);
            }
        }
        return hn::BitCast(di, lookUp(rule_.realArms.data(), ArmCount, drawn));
    }

private:
    HWY_INLINE std::int32_t* placeOf(size_t term, size_t arm, size_t vector) const {
        return counters_ + cells_[term] * batchWidth + arm * batchWidth + vector * width;
    }

    /// The counters hold counts times weights, so one more patient adds the weight.
    HWY_INLINE std::array<Ints, ArmCount> scoresOf(size_t vector) const {
        std::array<Ints, ArmCount> scores;
        scores.fill(hn::Zero(di));
        for (size_t term = 0; term < terms_; ++term) {
            for (size_t arm = 0; arm < ArmCount; ++arm) {
                Ints part = hn::Load(di, placeOf(term, arm, vector));
                if constexpr (ByRange) {
                    Ints most = part + hn::Set(di, weights_[term]);
                    Ints fewest = most;
                    for (size_t other = 1; other < ArmCount; ++other) {
                        const Ints count = hn::Load(di, placeOf(term, (arm + other) % ArmCount, vector));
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

    const LaneTrial& trial_;
    const MinimizerLanes& rule_;
    size_t terms_;
    const std::int32_t* weights_;
    std::int32_t* counters_ = nullptr;
    const std::uint32_t* cells_ = nullptr;
};

/// A step of two arms gives the lanes of the experimental arm.
HWY_INLINE void storeArms(IntMask treated, LaneBits* ofPatient, size_t vector, size_t /*arms*/, size_t /*stride*/) {
    (*ofPatient)[vector] = bitsOf(di, treated);
}

/// Any other step gives each lane's arm.
HWY_INLINE void storeArms(Ints drawn, LaneBits* ofPatient, size_t vector, size_t arms, size_t stride) {
    for (size_t arm = 1; arm < arms; ++arm) {
        storeArms(hn::Eq(drawn, hn::Set(di, static_cast<std::int32_t>(arm))), ofPatient + (arm - 1) * stride, vector,
                  arms, stride);
    }
}

template <typename Step>
HWY_NOINLINE void runSteps(Step step, size_t patients, const LaneSeeds& seeds, std::int32_t* counters, LaneArms& arms) {
    std::array<Generator, vectorsPerBatch> generators = generatorsFrom(seeds);
    // These are copied, because the compiler would load them again after every vector written.
    LaneBits* const first = arms.of(1);
    const size_t count = arms.count;
    const size_t stride = arms.stride;
    for (size_t patient = 0; patient < patients; ++patient) {
        step.meet(patient, counters);
#pragma GCC unroll 4
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            storeArms(step.assign(v, generators[v].next()), first + patient, v, count, stride);
        }
    }
}

inline size_t vectorWidth() {
    return width;
}

inline void allocateBatch(const LaneTrial& trial, const LaneSeeds& seeds, std::int32_t* counters, LaneArms& arms) {
    std::fill_n(counters, trial.cellCount * batchWidth, 0);
    const LaneDesign& design = *trial.design;
    const auto run = [&](auto step) HWY_ATTR { runSteps(std::move(step), trial.patients, seeds, counters, arms); };
    if (design.counts && design.counts->tablesEveryRow()) {
        run(CountStep<true>(trial, *design.counts));
    } else if (design.counts) {
        run(CountStep<false>(trial, *design.counts));
    } else if (design.blocks) {
        run(BlockStep(trial, *design.blocks));
    } else if (design.states) {
        run(StateStep(trial, *design.states));
    } else if (!design.limits.empty()) {
        run(LimitStep(trial, design.limits));
    } else if (const MinimizerLanes& rule = *design.minimizer; rule.armCount == 2) {
        rule.byRange ? minimizeTwo<true>(trial, rule, seeds, counters, arms.of(1))
                     : minimizeTwo<false>(trial, rule, seeds, counters, arms.of(1));
    } else if (rule.armCount == 3) {
        rule.byRange ? run(VirtualArmStep<3, true>(trial, rule)) : run(VirtualArmStep<3, false>(trial, rule));
    } else {
        rule.byRange ? run(VirtualArmStep<4, true>(trial, rule)) : run(VirtualArmStep<4, false>(trial, rule));
    }
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
