// The statistics, one re-allocation per lane. Included by kernels.cpp once per instruction set, so it has no guard.
// Floats and fused multiply-adds round differently on each set. That changes only which lanes are called unsure.

HWY_BEFORE_NAMESPACE();
namespace evenhand::HWY_NAMESPACE {
namespace {

using FloatTag = hwy::HWY_NAMESPACE::CappedTag<float, mostLanesPerVector>;
using Floats = hwy::HWY_NAMESPACE::Vec<FloatTag>;
using FloatBatch = std::array<Floats, vectorsPerBatch>;

inline constexpr FloatTag df;

/// Spelled out, since after a loop or `fill` the compiler keeps the batch in memory rather than in registers.
HWY_INLINE FloatBatch zeroBatch() {
    static_assert(vectorsPerBatch == 4);
    return {hn::Zero(df), hn::Zero(df), hn::Zero(df), hn::Zero(df)};
}

template <typename Mask>
HWY_INLINE std::uint64_t bitsOf(Mask mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(df, mask, bytes.data());
    return bytes[0] | (std::uint64_t{bytes[1]} << 8U);
}

inline Screening screenBatch(const ScoreForm& form, const LaneBits* arms, double threshold, int direction) {
    const Floats one = hn::Set(df, 1);
    FloatBatch treated = zeroBatch();
    FloatBatch sums = zeroBatch();
    FloatBatch variances = zeroBatch();
    const ScoreStep* last = form.steps.data() + form.steps.size();
    for (const ScoreStep* step = form.steps.data(); step != last;) {
        FloatBatch partSums = zeroBatch();
        FloatBatch partVariances = zeroBatch();
        for (const ScoreStep* end = step + std::min<std::ptrdiff_t>(ScoreForm::stepsPerPart, last - step); step != end;
             ++step) {
            const Floats score = hn::Set(df, step->score);
            const Floats weight = hn::Set(df, step->weight);
            const Floats weightTimesSize = hn::Set(df, step->weightTimesSize);
            const Floats carry = hn::BitCast(df, hn::Set(du, step->carry));
            const LaneBits& bits = arms[step->patient];
#pragma GCC unroll 4
            for (size_t v = 0; v < vectorsPerBatch; ++v) {
                const auto isTreated = hn::LoadMaskBits(df, reinterpret_cast<const std::uint8_t*>(&bits[v]));
                treated[v] = hn::And(treated[v], carry);
#if HWY_TARGET <= HWY_AVX3 // Here an add under a mask is one instruction.
                treated[v] = hn::IfThenElse(isTreated, treated[v] + one, treated[v]);
                partSums[v] = hn::IfThenElse(isTreated, partSums[v] + score, partSums[v]);
#else
                const Floats indicator = hn::IfThenElseZero(isTreated, one);
                treated[v] = treated[v] + indicator;
                partSums[v] = hn::MulAdd(indicator, score, partSums[v]);
#endif
                partVariances[v] =
                    hn::MulAdd(treated[v], hn::NegMulAdd(weight, treated[v], weightTimesSize), partVariances[v]);
            }
        }
#pragma GCC unroll 4
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            sums[v] = sums[v] + partSums[v];
            variances[v] = variances[v] + partVariances[v];
        }
    }

    Screening screening;
    const Floats limit = hn::Set(df, static_cast<float>(threshold));
    const Floats sumError = hn::Set(df, form.sumError);
    const Floats varianceError = hn::Set(df, form.varianceError);
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        const Floats sum = direction == 0 ? hn::Abs(sums[v]) : sums[v] * hn::Set(df, static_cast<float>(direction));
        const auto informative = hn::Gt(variances[v], varianceError);
        const Floats first = limit * hn::Sqrt(hn::Max(variances[v] - varianceError, hn::Zero(df)));
        const Floats second = limit * hn::Sqrt(variances[v] + varianceError);
        const auto above = hn::And(informative, hn::Gt(sum - sumError, hn::Max(first, second)));
        const auto below = hn::And(informative, hn::Lt(sum + sumError, hn::Min(first, second)));
        screening.extreme |= bitsOf(above) << (v * mostLanesPerVector);
        screening.unsure |= bitsOf(hn::Not(hn::Or(above, below))) << (v * mostLanesPerVector);
    }
    return screening;
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
