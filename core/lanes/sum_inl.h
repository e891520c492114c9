// The sums of a SumForm, one re-allocation per lane. Included by kernels.cpp once per instruction set, so it has no
// guard. A multiply-add is fused only where its product is exact, so the sums do not depend on the set.

HWY_BEFORE_NAMESPACE();
namespace evenhand::HWY_NAMESPACE {
namespace {

using DoubleTag = hwy::HWY_NAMESPACE::CappedTag<double, mostLanesPerVector / 2>;
using Doubles = hwy::HWY_NAMESPACE::Vec<DoubleTag>;

inline constexpr DoubleTag dd;
inline constexpr size_t doubleWidth = hn::MaxLanes(dd);
inline constexpr size_t doubleVectors = batchWidth / doubleWidth;
using DoubleBatch = std::array<Doubles, doubleVectors>;

alignas(64) inline constexpr auto indicatorTable = patternTableOf<double, patternWidth>(1);

/// The row of the table for a batch's lanes from `first` on. It takes the bits of their vector, and has 1 where a bit
/// is set and 0 elsewhere.
HWY_INLINE const double* indicatorsFrom(size_t first, unsigned bits) {
    const size_t pattern = (bits >> (first % width)) & ((1U << patternWidth) - 1);
    return indicatorTable.data() + pattern * patternWidth;
}

HWY_INLINE void clear(DoubleBatch& batch) {
#pragma GCC unroll 8
    for (size_t v = 0; v < doubleVectors; ++v) {
        batch[v] = hn::Zero(dd);
    }
}

HWY_INLINE void addWhereSet(DoubleBatch& sums, const LaneBits& bits, double value) {
#pragma GCC unroll 8
    for (size_t first = 0; first < batchWidth; first += patternWidth) {
        const double* const indicators = indicatorsFrom(first, bits[first / width]);
#pragma GCC unroll 2
        for (size_t lane = 0; lane < patternWidth; lane += doubleWidth) {
            Doubles& sum = sums[(first + lane) / doubleWidth];
            sum = hn::MulAdd(hn::Load(dd, indicators + lane), hn::Set(dd, value), sum);
        }
    }
}

HWY_INLINE void storeRow(const DoubleBatch& batch, double* rows, size_t row) {
#pragma GCC unroll 8
    for (size_t v = 0; v < doubleVectors; ++v) {
        hn::StoreU(batch[v], dd, rows + row * mostLanesPerBatch + v * doubleWidth);
    }
}

inline void sumBatch(const std::vector<SumTerm>& terms, const LaneArms& arms, double* rows) {
    for (size_t arm = 1; arm < arms.count; ++arm) {
        const LaneBits* const inArm = arms.of(arm);
        DoubleBatch sums;
        clear(sums);
        for (const SumTerm& term : terms) {
            addWhereSet(sums, inArm[term.patient], term.value);
        }
        storeRow(sums, rows, SumForm::rowOfSum(0, arm));
    }
}

template <size_t Experimental>
void multiplyRunningSums(const SumForm& form, const LaneArms& arms, double* rows) {
    std::array<DoubleBatch, Experimental> running{};
    std::array<std::array<DoubleBatch, Experimental>, Experimental> products{};
    for (const RunningStep& step : form.running) {
#pragma GCC unroll 3
        for (size_t one = 0; one < Experimental; ++one) {
            if (step.restarts) {
                clear(running[one]);
            }
            addWhereSet(running[one], arms.of(one + 1)[step.patient], step.value);
        }
        if (step.weight == 0) {
            continue;
        }
        const Doubles weight = hn::Set(dd, step.weight);
#pragma GCC unroll 8
        for (size_t v = 0; v < doubleVectors; ++v) {
#pragma GCC unroll 3
            for (size_t one = 0; one < Experimental; ++one) {
#pragma GCC unroll 3
                for (size_t other = 0; other <= one; ++other) {
                    products[one][other][v] = products[one][other][v] + weight * running[one][v] * running[other][v];
                }
            }
        }
    }
    for (size_t one = 0; one < Experimental; ++one) {
        for (size_t other = 0; other <= one; ++other) {
            storeRow(products[one][other], rows, form.rowOfProduct(one + 1, other + 1));
        }
    }
}

/// The expected events and their variance, as two fractions with one denominator.
struct PairFractions {
    Doubles expected, variance, denominator;
};

HWY_INLINE PairFractions noFractions() {
    return {hn::Zero(dd), hn::Zero(dd), hn::Set(dd, 1)};
}

HWY_INLINE PairFractions sumOf(const PairFractions& one, const PairFractions& other) {
    return {one.expected * other.denominator + other.expected * one.denominator,
            one.variance * other.denominator + other.variance * one.denominator, one.denominator * other.denominator};
}

/// The hypergeometric mean and variance at one time. Without ties, the variance needs fewer operations.
HWY_INLINE PairFractions fractionsAt(Doubles events, Doubles treated, Doubles atRisk, bool hasTies) {
    const Doubles one = hn::Set(dd, 1);
    const Doubles shared = events * treated;
    if (!hasTies) {
        return {shared * atRisk, shared * (atRisk - treated), hn::Max(atRisk * atRisk, one)};
    }
    const Doubles pairs = hn::Max(hn::MulSub(atRisk, atRisk, atRisk), one);
    return {shared * pairs, shared * (atRisk - treated) * (atRisk - events), pairs * hn::Max(atRisk, one)};
}

/// The lanes of one vector of integers fill this many vectors of doubles.
inline constexpr size_t vectorsAtOnce = width / doubleWidth;
using DoubleGroup = std::array<Doubles, vectorsAtOnce>;

/// 1 where a bit is set and 0 elsewhere, for one vector of a group.
HWY_INLINE Doubles indicatorsOf(unsigned bits, size_t v) {
    const size_t lane = v * doubleWidth;
    return hn::Load(dd, indicatorsFrom(lane - lane % patternWidth, bits) + lane % patternWidth);
}

/// Works on the lanes of one vector of integers.
inline void compareTwoRiskSets(const SumForm& form, const LaneArms& arms, size_t vector, double* rows) {
    // A division takes longer than all else in a step. With more steps, a denominator could overflow.
    constexpr size_t stepsPerDivision = 12;
    const LaneBits* const inArm = arms.of(form.pairArm);
    // The other experimental arms. With only one of them, both are the same.
    const LaneBits* const inOther = arms.of(form.pairArm % (arms.count - 1) + 1);
    const LaneBits* const inLast = arms.of((form.pairArm + arms.count - 3) % (arms.count - 1) + 1);
    DoubleGroup treated{};
    DoubleGroup atRisk{};
    DoubleGroup events{};
    DoubleGroup expected{};
    DoubleGroup variance{};
    for (std::span<const PairStep> rest = form.pairSteps; !rest.empty();) {
        const size_t count = std::min(stepsPerDivision, rest.size());
        std::array<PairFractions, vectorsAtOnce> fractions;
        fractions.fill(noFractions());
        for (const PairStep& step : rest.first(count)) {
            const unsigned isTreated = inArm[step.patient][vector];
            const unsigned isCompared = isTreated | ~(inOther[step.patient][vector] | inLast[step.patient][vector]);
            if (step.restarts) {
                treated = {};
                atRisk = {};
            }
#pragma GCC unroll 2
            for (size_t v = 0; v < vectorsAtOnce; ++v) {
                const Doubles compared = indicatorsOf(isCompared, v);
                treated[v] = treated[v] + indicatorsOf(isTreated, v);
                atRisk[v] = atRisk[v] + compared;
                events[v] = hn::MulAdd(compared, hn::Set(dd, step.events), events[v]);
            }
            if (step.closedEvents == 0) {
                continue;
            }
#pragma GCC unroll 2
            for (size_t v = 0; v < vectorsAtOnce; ++v) {
                fractions[v] =
                    sumOf(fractions[v], fractionsAt(events[v], treated[v], atRisk[v], step.closedEvents > 1));
                events[v] = hn::Zero(dd);
            }
        }
#pragma GCC unroll 2
        for (size_t v = 0; v < vectorsAtOnce; ++v) {
            const Doubles inverse = hn::Set(dd, 1) / fractions[v].denominator;
            expected[v] = expected[v] + fractions[v].expected * inverse;
            variance[v] = variance[v] + fractions[v].variance * inverse;
        }
        rest = rest.subspan(count);
    }
#pragma GCC unroll 2
    for (size_t v = 0; v < vectorsAtOnce; ++v) {
        double* const place = rows + form.rowOfPair() * mostLanesPerBatch + vector * width + v * doubleWidth;
        hn::StoreU(expected[v], dd, place);
        hn::StoreU(variance[v], dd, place + mostLanesPerBatch);
    }
}

inline void walkBatch(const SumForm& form, const LaneArms& arms, double* rows) {
    static_assert(mostArmsInLanes == 4);
    const std::array multiply{multiplyRunningSums<1>, multiplyRunningSums<2>, multiplyRunningSums<3>};
    multiply[arms.count - 2](form, arms, rows);
    for (size_t vector = 0; vector < vectorsPerBatch && !form.pairSteps.empty(); ++vector) {
        compareTwoRiskSets(form, arms, vector, rows);
    }
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
