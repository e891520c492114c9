#include "core/allocation/methods.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace evenhand {
namespace {

constexpr double mostBalls = 1e6;

constexpr const char* ballsInUrn = "Balls in the urn";

/// Draws each arm in proportion to `amount(counts, arm)`. The urn's contents are that amount divided by `unit`.
template <typename Amount>
Allocator urnOf(const DesignSetup& setup, const char* label, double unit, Amount amount) {
    const auto rule = [amount](std::span<const int> counts, std::span<Option> options) {
        setProportional(options, [&](size_t arm) { return amount(counts, arm); });
    };
    return withContents(allocatorOf(rule, setup.ratio.size(), setup.factors), label,
                        [amount, unit](std::span<const int> counts, size_t arm) { return amount(counts, arm) / unit; });
}

Allocator prepareBlockUrn(const DesignSetup& setup) {
    return urnOf(setup, ballsInUrn, 1,
                 [ratio = setup.ratio, limit = setup.number("limit")](std::span<const int> counts, size_t arm) {
                     int rounds = std::numeric_limits<int>::max();
                     for (size_t other = 0; other < ratio.size(); ++other) {
                         rounds = std::min(rounds, counts[other] / ratio[other]);
                     }
                     return ratio[arm] * (limit + rounds) - counts[arm];
                 });
}

Allocator prepareMassWeightedUrn(const DesignSetup& setup) {
    // Masses are multiplied by the ratio's sum, so that rounding cannot leave an empty ball with a tiny mass.
    const double round = ratioSum(setup.ratio);
    return urnOf(setup, "Mass in the urn", round,
                 [ratio = setup.ratio, round, alpha = setup.number("alpha")](std::span<const int> counts, size_t arm) {
                     return std::max(0.0, (alpha + std::accumulate(counts.begin(), counts.end(), 0)) * ratio[arm] -
                                              counts[arm] * round);
                 });
}

Allocator prepareWeisUrn(const DesignSetup& setup) {
    const double alpha = setup.number("alpha");
    const double beta = setup.number("beta");
    return withContents(symmetricCoin(setup,
                                      [=](int larger, int smaller) {
                                          return (alpha + beta * smaller) / (2 * alpha + beta * (larger + smaller));
                                      }),
                        ballsInUrn,
                        [=](std::span<const int> counts, size_t arm) { return alpha + beta * counts[1 - arm]; });
}

Allocator prepareEhrenfestUrn(const DesignSetup& setup) {
    const double limit = setup.number("limit");
    return withContents(
        symmetricCoin(setup, [limit](int larger, int smaller) { return (1 - (larger - smaller) / limit) / 2; }),
        ballsInUrn, [limit](std::span<const int> counts, size_t arm) { return limit - counts[arm] + counts[1 - arm]; });
}
} // namespace

Method urnMethod() {
    return {
        .key = "urn",
        .name = "Wei's urn",
        .abbreviation = "UD",
        .help = "Each draw adds balls of the other arm to an urn, so the bias fades as the trial grows.",
        .wording = "Each assignment is drawn with replacement from an urn, which starts with {alpha} balls for each "
                   "arm. After each draw, the other arm gains {beta}. An empty urn makes the arms equally likely.",
        .citation = "Wei 1977",
        .family = Family::Urn,
        .twoEqualArmsOnly = true,
        .parameters = {numberParameter("alpha", "Start with", "The balls of each arm in the urn at the start (α).", 0,
                                       0, mostBalls, {0, 2, 8}),
                       numberParameter("beta", "Add", "The balls of the other arm added after each draw (β).", 1, 0,
                                       mostBalls, {1})},
        .check = [](const DesignSetup& setup) -> std::optional<Problem> {
            if (setup.number("alpha") + setup.number("beta") == 0) {
                return Problem{"beta", "The urn would stay empty. Start with some balls, or add some after each draw."};
            }
            return std::nullopt;
        },
        .prepare = prepareWeisUrn,
    };
}

Method blockUrnMethod() {
    return {
        .key = "block_urn",
        .name = "Block urn",
        .abbreviation = "BUD",
        .help = "Like a permuted block, but each balanced set of balls goes back into the urn as soon as it is drawn.",
        .wording = "Each assignment is drawn without replacement from an urn. The urn starts with {limit} sets of "
                   "balls, each with the arms in the ratio. Whenever a whole set has been drawn, it is put back.",
        .citation = "Zhao and Weng 2011",
        .family = Family::Urn,
        .parameters = {limitParameter()},
        .prepare = prepareBlockUrn,
    };
}

Method ehrenfestUrnMethod() {
    return {
        .key = "ehrenfest_urn",
        .name = "Ehrenfest urn",
        .abbreviation = "EUD",
        .help = "The larger arm's chance falls in equal steps, from one half to nothing at the limit.",
        .wording = "The arms are equally likely while they have the same size. The smaller arm's probability rises "
                   "evenly with the difference in size, and reaches 1 at a difference of {limit}.",
        .citation = "Chen 2000",
        .family = Family::Urn,
        .twoEqualArmsOnly = true,
        .parameters = {limitParameter()},
        .prepare = prepareEhrenfestUrn,
    };
}

Method massWeightedUrnMethod() {
    return {
        .key = "mass_weighted_urn",
        .name = "Mass-weighted urn",
        .abbreviation = "MWUD",
        .help =
            "One ball per arm, drawn by its mass. A draw takes a unit from that ball and shares it out in the ratio.",
        .wording = "Each arm has a ball, which is drawn with a probability that is proportional to its mass. A total "
                   "mass of {alpha} is first shared in the ratio. A drawn ball loses one unit of mass, which is shared "
                   "among all balls in the ratio.",
        .details = "A mass can become negative. It is kept as it is, but counts as 0 in the draw.",
        .citation = "Zhao 2015",
        .family = Family::Urn,
        .parameters = {numberParameter("alpha", "Mass", "The balls' total mass (α). More allows more imbalance.", 4,
                                       0.001, mostBalls, {2, 4, 8})},
        .prepare = prepareMassWeightedUrn,
    };
}

} // namespace evenhand
