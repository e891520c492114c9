#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

namespace evenhand {

/// A 64-bit FNV-1a hash, the same on every platform.
std::uint64_t stableHash(std::string_view text);

/// Identifies a family of random streams by the study's seed and the purpose of the numbers.
struct StreamKey {
    StreamKey(std::uint64_t studySeed, std::string_view use) : seed(studySeed), purpose(stableHash(use)) {}

    std::uint64_t seed;
    std::uint64_t purpose;
};

/// Adds the usual distributions to a generator class that provides `wideBits`.
template <typename Generator>
class Variates {
public:
    /// Uniform on (0, 1) in steps of 2^-52.
    double uniform() {
        return (static_cast<double>(static_cast<std::int64_t>(static_cast<Generator*>(this)->wideBits() >> 12U)) +
                0.5) *
               0x1p-52;
    }

    double exponential() { return -std::log(uniform()); }

    /// Marsaglia's polar method.
    double normal() {
        if (spare_ != 0) {
            return std::exchange(spare_, 0);
        }
        while (true) {
            const double x = 2 * uniform() - 1;
            const double y = 2 * uniform() - 1;
            if (const double square = x * x + y * y; square < 1) {
                const double scale = std::sqrt(-2 * std::log(square) / square);
                spare_ = y * scale;
                return x * scale;
            }
        }
    }

    /// A gamma variate with a scale of 1, by the method of Marsaglia and Tsang (2000).
    double gamma(double shape) {
        if (shape < 1) {
            const double larger = gamma(shape + 1);
            return larger * std::pow(uniform(), 1 / shape);
        }
        const double offset = shape - 1.0 / 3;
        while (true) {
            const double z = normal();
            const double root = 1 + z / std::sqrt(9 * offset);
            const double cube = root * root * root;
            if (root > 0 && std::log(uniform()) < z * z / 2 + offset * (1 - cube + std::log(cube))) {
                return offset * cube;
            }
        }
    }

    /// Uniform on 0 to count − 1.
    std::size_t below(std::size_t count) { return static_cast<std::size_t>(uniform() * static_cast<double>(count)); }

private:
    double spare_ = 0; ///< The polar method's second value, kept for the next call. 0 means that there is none.
};

/// A random stream that depends only on (key, trial, index), and not on any other draws. Philox4x64-10 (Salmon and
/// others 2011) turns these into the state of a xoshiro128++ generator (Blackman and Vigna 2021), whose 32-bit steps
/// suit vector lanes. The index is the number of a re-allocation.
class RandomStream : public Variates<RandomStream> {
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

    /// Never returns 0. The test `bits > threshold` can then express both probability 0 and probability 1.
    std::uint32_t coarseBits() { return std::max(bits(), std::uint32_t{1}); }

    /// Uniform on (0, 1) in steps of 2^-32, from one step of the generator.
    double coarseUniform() { return (coarseBits() + 0.5) * 0x1p-32; }

    [[gnu::always_inline]] std::uint64_t wideBits() {
        const std::uint64_t high = bits();
        return (high << 32U) | bits();
    }

    const std::array<std::uint32_t, 4>& state() const { return state_; }

private:
    std::array<std::uint32_t, 4> state_{};
};

/// The random numbers of one person in one trial. Each person has a separate segment of a SplitMix64 sequence (Steele,
/// Lea and Flood 2014), which is much cheaper than Philox to start at any position.
class PersonStream : public Variates<PersonStream> {
public:
    /// Where a trial's sequence starts.
    static std::uint64_t originOf(const StreamKey& key, std::uint64_t trial) {
        return RandomStream(key, trial).wideBits();
    }

    PersonStream(std::uint64_t origin, std::uint64_t person) : position_(origin + person * stretch * increment) {}

    std::uint64_t wideBits() {
        std::uint64_t mixed = position_ += increment;
        mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9U;
        mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
        return mixed ^ (mixed >> 31U);
    }

private:
    static constexpr std::uint64_t increment = 0x9E3779B97F4A7C15U;
    /// Far more than a person needs: about 40 for 30 factors. It is odd, so that the low bits vary between people.
    static constexpr std::uint64_t stretch = 257;

    std::uint64_t position_;
};

} // namespace evenhand
