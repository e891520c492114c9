#include "core/allocation/methods.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace evenhand {
namespace {

/// The table of chances has n × limit / 2 entries.
constexpr int highestLimit = 100;

/// Counts the paths from each imbalance to a balanced end, working backwards from the last patient.
/// Only the ratios of the counts matter, so each step is rescaled to avoid overflow.
Allocator prepareMaximal(const DesignSetup& setup) {
    const auto limit = static_cast<size_t>(setup.number("limit"));
    const size_t stride = limit / 2 + 1; // The imbalance has the parity of the patients so far.
    auto chances = std::make_shared<Numbers>(static_cast<size_t>(setup.n) * stride);
    Numbers later(limit + 2, 0);
    later[0] = 1;
    for (auto done = static_cast<size_t>(setup.n); done-- > 0;) {
        Numbers paths(limit + 2, 0);
        for (size_t gap = done % 2; gap <= limit; gap += 2) {
            paths[gap] = later[gap + 1] + later[gap > 0 ? gap - 1 : 1];
            (*chances)[done * stride + gap / 2] = paths[gap] > 0 ? later[gap + 1] / paths[gap] : 0;
        }
        std::ranges::transform(paths, later.begin(),
                               [most = std::ranges::max(paths)](double count) { return count / most; });
    }
    return symmetricCoin(setup, [chances, stride](size_t larger, size_t smaller) {
        return (*chances)[(larger + smaller) * stride + (larger - smaller) / 2];
    });
}

/// Far from the end of the trial, the path counts are proportional to the leading eigenvector of the random walk
/// between the limits. That eigenvector is a cosine of the imbalance.
Allocator prepareAsymptotic(const DesignSetup& setup) {
    const auto limit = static_cast<int>(setup.number("limit"));
    return symmetricCoin(setup, [limit](int larger, int smaller) {
        const auto paths = [limit](int gap) {
            return gap > limit ? 0 : std::cos(std::numbers::pi * gap / (2 * limit + 2));
        };
        const int gap = larger - smaller;
        return paths(gap + 1) / (paths(gap + 1) + paths(gap - 1));
    });
}

} // namespace

Method maximalMethod() {
    return {
        .key = "maximal",
        .name = "Maximal",
        .abbreviation = "MP",
        .help = "Every sequence that keeps within the limit and ends balanced is equally likely.",
        .wording = "Every sequence is equally likely if it ends with equal arms and their sizes never differ by more "
                   "than {limit}. No other sequence is used.",
        .details = "Let W(j, d) be the number of allowed ways to finish the trial after j participants, with the "
                   "difference d between the arms. At the trial's end, W is 1 for d = 0, and otherwise 0. Beyond the "
                   "limit it is 0. Elsewhere W(j, d) = W(j + 1, d + 1) + W(j + 1, d - 1). The arm that raises d has "
                   "the probability W(j + 1, d + 1)/W(j, d).",
        .citation = "Berger, Ivanova and Knoll 2003",
        .family = Family::FixedSize,
        .factorUse = FactorUse::None,
        .twoEqualArmsOnly = true,
        .parameters = {limitParameter(highestLimit)},
        .prepare = prepareMaximal,
    };
}

Method asymptoticMaximalMethod() {
    return {
        .key = "asymptotic_maximal",
        .name = "Asymptotic maximal",
        .abbreviation = "AMP",
        .help = "The maximal procedure's chances far from the trial's end, so the sample size need not be known.",
        .wording = "The sizes of the arms never differ by more than {limit}. The probabilities are those that make all "
                   "such sequences equally likely in a very long trial.",
        .details = "Let b be the limit, and d the difference between the arms. Let f(d) = cos(pi·d/(2b + 2)), which is "
                   "0 just beyond the limit. The arm that raises d has the probability f(d + 1)/(f(d + 1) + f(d - 1)).",
        .citation = "Zhao, Berger and Yu 2018",
        .family = Family::BoundedImbalance,
        .twoEqualArmsOnly = true,
        .parameters = {limitParameter()},
        .prepare = prepareAsymptotic,
    };
}

} // namespace evenhand
