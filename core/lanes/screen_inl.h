// The statistics, one re-allocation per lane. Included by kernels.cpp once per instruction set, so it has no guard.
// Floats and fused multiply-adds round differently on each set. That changes only which lanes are called unsure.

HWY_BEFORE_NAMESPACE();
namespace evenhand::HWY_NAMESPACE {
namespace {

using FloatTag = hwy::HWY_NAMESPACE::CappedTag<float, mostLanesPerVector>;
using Floats = hwy::HWY_NAMESPACE::Vec<FloatTag>;

using FloatBatch = std::array<Floats, vectorsPerBatch>;

inline constexpr FloatTag df;

/// One row of a table of patterns covers this many lanes.
inline constexpr size_t patternWidth = std::min<size_t>(width, 8);

/// For each pattern of `Lanes` bits, a vector that has `set` where a bit is set and `set` − 1 elsewhere. Loading one is
/// quicker than making it from the bits.
template <typename Number, size_t Lanes>
constexpr std::array<Number, (Lanes << Lanes)> patternTableOf(Number set) {
    std::array<Number, (Lanes << Lanes)> table{};
    for (size_t i = 0; i < table.size(); ++i) {
        table[i] = ((i / Lanes >> (i % Lanes)) & 1U) != 0 ? set : set - 1;
    }
    return table;
}

/// ½ in the lanes whose bit is set, and −½ in the others.
HWY_INLINE Floats halvesOf(const std::uint16_t& bits) {
    alignas(64) static constexpr auto table = patternTableOf<float, patternWidth>(0.5F);
#if HWY_TARGET <= HWY_AVX3 // A vector takes two rows.
    const hn::Half<FloatTag> half;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(&bits);
    return hn::Combine(df, hn::Load(half, table.data() + bytes[1] * patternWidth),
                       hn::Load(half, table.data() + bytes[0] * patternWidth));
#else
    return hn::Load(df, table.data() + bits * width);
#endif
}

/// The sums of one part of the steps. They and the leads just fit into the 16 registers of AVX2.
HWY_NOINLINE inline void screenPart(std::span<const ScoreStep> steps, const LaneBits* arms, FloatBatch& runningLeads,
                                    FloatBatch& allSums, FloatBatch& allSquares) {
    FloatBatch leads = runningLeads;
    FloatBatch sums{};
    FloatBatch squares{};
    for (const ScoreStep& step : steps) {
        const LaneBits& bits = arms[step.patient];
        const Floats carry = hn::Set(df, step.carry);
        const Floats score = hn::Set(df, step.score);
#pragma GCC unroll 4
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            const Floats halves = halvesOf(bits[v]);
            leads[v] = hn::MulAdd(leads[v], carry, halves);
            sums[v] = hn::MulAdd(halves, score, sums[v]);
        }
        const Floats weight = hn::Set(df, step.weight);
#pragma GCC unroll 4
        for (size_t v = 0; v < vectorsPerBatch; ++v) {
            squares[v] = hn::MulAdd(leads[v] * leads[v], weight, squares[v]);
        }
    }
#pragma GCC unroll 4
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        runningLeads[v] = leads[v];
        allSums[v] = allSums[v] + sums[v];
        allSquares[v] = allSquares[v] + squares[v];
    }
}

inline Screening screenBatch(const ScoreForm& form, const LaneBits* arms, double threshold, int direction) {
    FloatBatch leads{};
    FloatBatch sums{};
    FloatBatch squares{};
    for (std::span<const ScoreStep> rest = form.steps; !rest.empty();) {
        const size_t count = std::min<size_t>(ScoreForm::stepsPerPart, rest.size());
        screenPart(rest.first(count), arms, leads, sums, squares);
        rest = rest.subspan(count);
    }

    Screening screening;
    const Floats limit = hn::Set(df, static_cast<float>(threshold));
    const Floats sumError = hn::Set(df, form.sumError);
    const Floats varianceError = hn::Set(df, form.varianceError);
    for (size_t v = 0; v < vectorsPerBatch; ++v) {
        const Floats signedSum = sums[v] + hn::Set(df, form.sumConstant);
        const Floats sum = direction == 0 ? hn::Abs(signedSum) : signedSum * hn::Set(df, static_cast<float>(direction));
        const Floats variance = hn::Set(df, form.varianceConstant) - squares[v];
        const auto informative = hn::Gt(variance, varianceError);
        const Floats narrow = limit * hn::Sqrt(hn::Max(variance - varianceError, hn::Zero(df)));
        const Floats wide = limit * hn::Sqrt(variance + varianceError);
        const auto above = hn::And(informative, hn::Gt(sum - sumError, hn::Max(narrow, wide)));
        const auto below = hn::And(informative, hn::Lt(sum + sumError, hn::Min(narrow, wide)));
        screening.extreme |= std::uint64_t{bitsOf(df, above)} << (v * mostLanesPerVector);
        screening.unsure |= std::uint64_t{bitsOf(df, hn::Not(hn::Or(above, below)))} << (v * mostLanesPerVector);
    }
    return screening;
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
