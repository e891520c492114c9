#include "core/allocation/methods.h"
#include "core/base/limits.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

Allocator prepareDoublyAdaptive(const DesignSetup& setup) {
    const auto rule = [ratio = setup.ratio, gamma = setup.number("gamma")](std::span<const int> counts,
                                                                           std::span<Option> options) {
        const auto roundsOf = [&](size_t arm) { return counts[arm] / static_cast<double>(ratio[arm]); };
        double fewest = HUGE_VAL;
        for (size_t arm = 0; arm < ratio.size(); ++arm) {
            fewest = std::min(fewest, roundsOf(arm));
        }
        // Dividing by the arm that is furthest behind keeps the power from overflowing.
        setProportional(options, [&](size_t arm) {
            return ratio[arm] * (fewest > 0 ? std::pow(fewest / roundsOf(arm), gamma) : 1);
        });
    };
    return allocatorOf(rule, setup.ratio.size(), setup.factors);
}

/// Per arm, by how much assigning to it would leave the counts further from their targets than the best arm would.
void findExcessDistances(std::span<const int> counts, const Ratio& ratio, std::span<double> excess) {
    // Counts are multiplied by the ratio's sum, so that equal distances are exactly equal.
    const double round = ratioSum(ratio);
    const double patients = std::accumulate(counts.begin(), counts.end(), 1);
    const auto gapOf = [&](size_t arm) { return counts[arm] * round - patients * ratio[arm]; };
    double squares = 0;
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        squares += gapOf(arm) * gapOf(arm);
    }
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        excess[arm] = std::sqrt(squares + 2 * round * gapOf(arm) + round * round) / round;
    }
    const double least = std::ranges::min(excess);
    for (double& distance : excess) {
        distance -= least;
    }
}

/// The chances that are nearest to the ratio are proportional to w·exp(−μ·excess). This finds the μ at which the mean
/// excess is `allowed`. The mean falls as μ rises, so Newton's steps are kept within a shrinking bracket.
void tiltChances(const Ratio& ratio, std::span<const double> excess, double allowed, std::span<Option> options) {
    constexpr int mostSteps = 200;
    double lowest = 0;
    double highest = HUGE_VAL;
    double tilt = 0;
    for (int step = 0; step < mostSteps; ++step) {
        setProportional(options, [&](size_t arm) { return ratio[arm] * std::exp(-tilt * excess[arm]); });
        double mean = 0;
        double meanSquare = 0;
        for (size_t arm = 0; arm < ratio.size(); ++arm) {
            mean += options[arm].probability * excess[arm];
            meanSquare += options[arm].probability * excess[arm] * excess[arm];
        }
        if (std::abs(mean - allowed) <= 1e-14 * allowed) {
            return;
        }
        if (mean > allowed) {
            lowest = tilt;
        } else {
            highest = tilt;
        }
        const double next = tilt + (mean - allowed) / (meanSquare - mean * mean);
        tilt = next > lowest && next < highest ? next : (std::isinf(highest) ? 2 * lowest + 1 : (lowest + highest) / 2);
    }
}

Allocator prepareMaximumEntropy(const DesignSetup& setup) {
    const auto rule = [ratio = setup.ratio, eta = setup.number("eta")](std::span<const int> counts,
                                                                       std::span<Option> options) {
        std::array<double, limits::arms> room{};
        const std::span<double> excess = std::span(room).first(ratio.size());
        findExcessDistances(counts, ratio, excess);
        const double allowed =
            (1 - eta) * std::inner_product(excess.begin(), excess.end(), ratio.begin(), 0.0) / ratioSum(ratio);
        if (allowed == 0) {
            setProportional(options, [&](size_t arm) { return excess[arm] == 0 ? ratio[arm] : 0; });
        } else if (ratio.size() == 2) { // The limit on the mean then fixes both chances.
            const size_t worse = excess[1] > 0 ? 1 : 0;
            options[worse].probability = (1 - eta) * ratio[worse] / ratioSum(ratio);
            options[1 - worse].probability = 1 - options[worse].probability;
        } else {
            tiltChances(ratio, excess, allowed, options);
        }
    };
    return allocatorOf(rule, setup.ratio.size(), setup.factors);
}

} // namespace

Method doublyAdaptiveMethod() {
    return {
        .key = "doubly_adaptive",
        .name = "Doubly adaptive coin",
        .abbreviation = "DBCD",
        .help = "Raises the chance of each arm that is below its share of the patients. It suits any arms and ratio, "
                "and does not look at outcomes.",
        .wording = "An arm's probability is proportional to its target share, times its target share over its present "
                   "share to the power {gamma}. While an arm is empty, the probabilities are those of the ratio. The "
                   "targets are fixed, so outcomes play no part.",
        .citation = "Hu and Zhang 2004",
        .family = Family::BiasedCoin,
        .parameters = {numberParameter("gamma", "Strength",
                                       "How strongly the chances correct an imbalance (γ). 0 is simple randomization.",
                                       2, 0, 100, {1, 2, 5, 10})},
        .prepare = prepareDoublyAdaptive,
    };
}

Method maximumEntropyMethod() {
    return {
        .key = "maximum_entropy",
        .name = "Maximum entropy",
        .abbreviation = "ME",
        .help = "Uses the chances that are nearest to the ratio, among those that keep the expected imbalance under a "
                "limit. It suits any arms and ratio.",
        .wording =
            "The probabilities are the nearest to the ratio, by Kullback-Leibler divergence, that keep the expected "
            "imbalance within a bound. The imbalance is the Euclidean distance of the arms' sizes from their targets "
            "after the assignment. The bound is a weighted mean of the smallest possible imbalance, with a weight of "
            "{eta}, and of the expected imbalance under simple randomization.",
        .details = "Let w be an arm's share of the ratio, and B the imbalance if that arm is given. The probabilities "
                   "are proportional to w·exp(-m·B), with the smallest m from 0 up that meets the bound. If the bound "
                   "is the smallest B, the arms with that B share the probability in the ratio.",
        .citation = "Klotz 1978",
        .family = Family::BiasedCoin,
        .parameters =
            {{.key = "eta",
              .label = "Balance",
              .help = "From 0, which is simple randomization, to 1, which always takes an arm that balances best (η).",
              .kind = ParameterKind::Probability,
              .fallback = 0.5,
              .highest = 1,
              .prominent = true,
              .tried = {0.1, 0.25, 0.5, 0.75},
              .shortLabel = "eta"}},
        .prepare = prepareMaximumEntropy,
    };
}

} // namespace evenhand
