#pragma once

#include "core/allocation/catalogue.h"

/// Helpers for the source files that define the allocation methods.
namespace evenhand {

/// Returns a problem unless the parameter `key` has `count` weights that are not all 0.
/// `item` names, for the message, what each weight belongs to.
std::optional<Problem> checkWeights(const DesignSetup& setup, const std::string& key, size_t count,
                                    std::string_view item);

/// Returns the parameter `limit`, which is the largest imbalance allowed.
Parameter limitParameter(double highest = 10'000);
Parameter numberParameter(std::string key, std::string label, std::string help, double fallback, double lowest,
                          double highest, Numbers tried);

/// Makes each option's probability proportional to `weight(option)`.
template <typename Weight>
void setProportional(std::span<Option> options, Weight weight) {
    double total = 0;
    for (size_t option = 0; option < options.size(); ++option) {
        total += options[option].probability = weight(option);
    }
    for (Option& option : options) {
        option.probability /= total;
    }
}

/// Builds a procedure for two equal arms. It tosses a fair coin when the counts are equal. Otherwise the larger arm has
/// the probability `chanceOfLarger(larger, smaller)`.
template <typename Chance>
Allocator symmetricCoin(const DesignSetup& setup, const Chance& chanceOfLarger) {
    const auto rule = [chanceOfLarger](std::span<const int> counts, std::span<Option> options) {
        const size_t ahead = counts[1] > counts[0] ? 1 : 0;
        const double chance = counts[0] == counts[1] ? 0.5 : chanceOfLarger(counts[ahead], counts[1 - ahead]);
        options[ahead].probability = chance;
        options[1 - ahead].probability = 1 - chance;
    };
    return allocatorOf(rule, 2, setup.factors);
}

Allocator smithCoin(const DesignSetup& setup, double rho);

} // namespace evenhand
