#include "core/engine/random_stream.h"

#include <Random123/philox.h>

#include <cmath>
#include <numbers>

namespace evenhand {

std::uint64_t stableHash(std::string_view text) {
    std::uint64_t hash = 0xCBF29CE484222325U;
    for (const char byte : text) {
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
    }
    return hash;
}

RandomStream::RandomStream(const StreamKey& key, std::uint64_t trial, std::uint64_t index) {
    const auto words = r123::Philox4x64()({{trial, index, 0, 0}}, {{key.seed, key.purpose}});
    for (size_t i = 0; i < state_.size(); ++i) {
        state_[i] = static_cast<std::uint32_t>(words[i]);
    }
}

double RandomStream::uniform() {
    const std::uint64_t high = bits();
    const std::uint64_t both = (high << 32U) | bits();
    return (static_cast<double>(both >> 12U) + 0.5) * 0x1p-52;
}

double RandomStream::exponential() {
    return -std::log(uniform());
}

double RandomStream::normal() {
    const double radius = std::sqrt(2 * exponential()); // Box and Muller (1958)
    return radius * std::cos(2 * std::numbers::pi * uniform());
}

std::size_t RandomStream::below(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
}

} // namespace evenhand
