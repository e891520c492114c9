// Highway compiles this file once per instruction set, and picks one when the program runs.
// Its own logarithm fuses multiplications and additions where it can, so its last digit depends on the set.

#include "core/base/logarithms.h"

#include <cstdint>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/base/logarithms.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace evenhand::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// With x = 2^k·m and m between √½ and √2, log x = k·log 2 + 2·atanh(s), where s = (m − 1)/(m + 1).
template <typename Tag>
HWY_INLINE hn::Vec<Tag> logarithmOf(Tag tag, hn::Vec<Tag> x) {
    constexpr std::uint64_t bitsOfOne = 0x3FF0000000000000;
    constexpr std::uint64_t bitsOfRootOfHalf = 0x3FE6A09E667F3BCD;
    constexpr int fractionBits = 52;
    const hn::RebindToUnsigned<Tag> words;
    const auto bits = hn::BitCast(words, x);
    const auto exponent = hn::ShiftRight<fractionBits>(hn::Add(bits, hn::Set(words, bitsOfOne - bitsOfRootOfHalf)));
    const auto m =
        hn::BitCast(tag, hn::Sub(hn::Add(bits, hn::Set(words, bitsOfOne)), hn::ShiftLeft<fractionBits>(exponent)));
    // Put into the last bits of 2^52, a small whole number needs no conversion.
    const auto large = hn::Set(tag, 0x1p52);
    const auto k = hn::Sub(hn::Or(hn::BitCast(tag, exponent), large), hn::Set(tag, 0x1p52 + 1023));

    const auto one = hn::Set(tag, 1);
    const auto s = hn::Div(hn::Sub(m, one), hn::Add(m, one));
    const auto square = hn::Mul(s, s);
    const auto fourth = hn::Mul(square, square);
    // |s| is below 0.172, so the terms 2·s^j/j up to j = 19 reach full precision. Two chains halve the wait.
    auto even = hn::Set(tag, 2.0 / 17);
    auto odd = hn::Set(tag, 2.0 / 19);
    for (int power = 13; power > 0; power -= 4) {
        even = hn::Add(hn::Mul(even, fourth), hn::Set(tag, 2.0 / power));
        odd = hn::Add(hn::Mul(odd, fourth), hn::Set(tag, 2.0 / (power + 2)));
    }
    return hn::Add(hn::Mul(k, hn::Set(tag, std::numbers::ln2)), hn::Mul(s, hn::Add(even, hn::Mul(odd, square))));
}

void takeAll(double* values, size_t count) {
    const hn::ScalableTag<double> wide;
    const hn::CappedTag<double, 1> single;
    size_t first = 0;
    for (; first + hn::Lanes(wide) <= count; first += hn::Lanes(wide)) {
        hn::StoreU(logarithmOf(wide, hn::LoadU(wide, values + first)), wide, values + first);
    }
    for (; first < count; ++first) {
        hn::StoreU(logarithmOf(single, hn::LoadU(single, values + first)), single, values + first);
    }
}

} // namespace
} // namespace evenhand::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace evenhand {

HWY_EXPORT(takeAll);

void takeLogarithms(std::span<double> values) {
    HWY_DYNAMIC_DISPATCH(takeAll)(values.data(), values.size());
}

} // namespace evenhand
#endif
