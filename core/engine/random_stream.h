#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace evenhand {

/// A 64-bit FNV-1a hash, the same on every platform.
std::uint64_t stableHash(std::string_view text);

/// Names a family of streams: the study's seed, and what the numbers are for.
struct StreamKey {
    StreamKey(std::uint64_t studySeed, std::string_view use) : seed(studySeed), purpose(stableHash(use)) {}

    std::uint64_t seed;
    std::uint64_t purpose;
};

/// The numbers of one (key, trial, index), whatever else has been drawn. Philox4x64-10 (Salmon and others 2011)
/// turns that address into the state of a xoshiro128++ (Blackman and Vigna 2021), whose 32-bit steps suit vector
/// lanes. The index is a patient or a re-allocation.
class RandomStream {
public:
    RandomStream(const StreamKey& key, std::uint64_t trial, std::uint64_t index = 0);

    std::uint32_t bits() {
        auto& [a, b, c, d] = state_;
        const std::uint32_t result = std::rotl(a + d, 7) + a;
        const std::uint32_t shifted = b << 9U;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = std::rotl(d, 11);
        return result;
    }

    /// Uniform on (0, 1) in steps of 2^-32, from one step of the generator.
    double coarseUniform() { return (bits() + 0.5) * 0x1p-32; }

    /// Uniform on (0, 1) in steps of 2^-52.
    double uniform();
    double exponential();
    double normal();

    /// Uniform on 0 to count − 1.
    std::size_t below(std::size_t count);

private:
    std::array<std::uint32_t, 4> state_{};
};

} // namespace evenhand
