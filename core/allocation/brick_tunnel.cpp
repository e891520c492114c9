#include "core/allocation/methods.h"
#include <fmt/format.h>

namespace evenhand {
namespace {

/// After j patients the experimental arm has ⌊jw⌋ or one more, and the chance of one more is the fraction of jw.
/// Only one rule keeps that true for the next patient.
double brickTunnelChance(std::span<const int> counts, const Ratio& ratio) {
    // Shares are multiplied by the ratio's sum, which keeps them whole.
    const int round = ratioSum(ratio);
    const int expected = (counts[0] + counts[1]) * ratio[1];
    const int fraction = expected % round;
    const bool isAbove = counts[1] > expected / round;
    if (fraction + ratio[1] < round) {
        return isAbove ? 0 : ratio[1] / static_cast<double>(round - fraction);
    }
    return isAbove ? (fraction + ratio[1] - round) / static_cast<double>(fraction) : 1;
}

} // namespace

Method brickTunnelMethod() {
    return {
        .key = "brick_tunnel",
        .name = "Brick tunnel",
        .abbreviation = "BT",
        .help = "Keeps the experimental arm less than one patient from its share at all times, and gives every patient "
                "the chances of the ratio. It suits ratios such as 2:3, whose blocks are long.",
        .wording = "After every participant, each arm's size is its target, rounded up or down. Every participant has "
                   "the unconditional probabilities of the ratio.",
        .details = "Let w be the second arm's share of the ratio, j the number of earlier participants, and f the "
                   "fractional part of j·w. The second arm is high if it has more than j·w participants. If f + w < 1, "
                   "its probability is 0 when it is high, and otherwise w/(1 - f). If not, its probability is (f + w - "
                   "1)/f when it is high, and otherwise 1. Calculate with whole numbers, to avoid rounding.",
        .citation = "Kuznetsova and Tymofyeyev 2011",
        .family = Family::BoundedImbalance,
        .check = [](const DesignSetup& setup) -> std::optional<Problem> {
            if (setup.ratio.size() != 2) {
                return Problem{"method",
                               fmt::format("Needs two arms. With {} arms, use the block urn, the mass-weighted urn or "
                                           "permuted blocks in place of the brick tunnel.",
                                           setup.ratio.size())};
            }
            return std::nullopt;
        },
        .prepare =
            [](const DesignSetup& setup) {
                const auto rule = [ratio = setup.ratio](std::span<const int> counts, std::span<Option> options) {
                    options[1].probability = brickTunnelChance(counts, ratio);
                    options[0].probability = 1 - options[1].probability;
                };
                return allocatorOf(rule, 2, setup.factors);
            },
    };
}

} // namespace evenhand
