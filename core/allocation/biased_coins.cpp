#include "core/allocation/methods.h"

#include <cmath>

namespace evenhand {
namespace {

Parameter biasParameter() {
    return {.key = "p",
            .label = "Probability",
            .help = "The chance that the newcomer goes to the smaller arm.",
            .kind = ParameterKind::Probability,
            .fallback = 2.0 / 3,
            .lowest = 0.5,
            .highest = 1,
            .prominent = true,
            .tried = {0.6, 2.0 / 3, 0.8, 0.9},
            .shortLabel = "p"};
}

constexpr double mostStrength = 1000;

/// Efron's biased coin with a limit on the imbalance. p = ½ gives the big stick, and no limit gives Efron's coin.
Allocator limitedCoin(const DesignSetup& setup, double p, double limit) {
    return symmetricCoin(setup, [p, limit](int larger, int smaller) { return larger - smaller >= limit ? 0 : 1 - p; });
}

} // namespace

Parameter numberParameter(std::string key, std::string label, std::string help, double fallback, double lowest,
                          double highest, Numbers tried) {
    return {.key = std::move(key),
            .label = std::move(label),
            .help = std::move(help),
            .kind = ParameterKind::Number,
            .fallback = fallback,
            .lowest = lowest,
            .highest = highest,
            .prominent = true,
            .tried = std::move(tried)};
}

Parameter limitParameter(double highest) {
    return {.key = "limit",
            .label = "Limit",
            .help = "The largest imbalance that is allowed, within each stratum.",
            .kind = ParameterKind::WholeNumber,
            .fallback = 3.0,
            .lowest = 1,
            .highest = highest,
            .prominent = true,
            .tried = {2, 3, 4, 6}};
}

Allocator smithCoin(const DesignSetup& setup, double rho) {
    return symmetricCoin(setup, [rho](double larger, double smaller) {
        const double odds = std::pow(smaller / larger, rho);
        return odds / (1 + odds);
    });
}

Method bigStickMethod() {
    return {
        .key = "big_stick",
        .name = "Big stick",
        .abbreviation = "BSD",
        .help = "A fair coin, except that the smaller arm is forced when the imbalance reaches the limit.",
        .wording = "The arms are equally likely, unless their sizes differ by {limit}. The next participant then goes "
                   "to the smaller arm.",
        .citation = "Soares and Wu 1983",
        .family = Family::BoundedImbalance,
        .twoEqualArmsOnly = true,
        .parameters = {limitParameter()},
        .prepare = [](const DesignSetup& setup) { return limitedCoin(setup, 0.5, setup.number("limit")); },
    };
}

Method chenMethod() {
    return {
        .key = "chen",
        .name = "Chen's coin",
        .abbreviation = "CHEN",
        .help = "Efron's coin, except that the smaller arm is forced when the imbalance reaches the limit.",
        .wording = "The arms are equally likely while they have the same size. Otherwise the smaller arm has a "
                   "probability of {p}, and it is certain if the sizes differ by {limit}.",
        .citation = "Chen 1999",
        .family = Family::BoundedImbalance,
        .twoEqualArmsOnly = true,
        .parameters = {biasParameter(), limitParameter()},
        .prepare =
            [](const DesignSetup& setup) { return limitedCoin(setup, setup.number("p"), setup.number("limit")); },
    };
}

Method efronMethod() {
    return {
        .key = "efron",
        .name = "Efron's coin",
        .abbreviation = "EBC",
        .help = "A coin with a fixed bias towards the smaller arm, and fair when the arms are level.",
        .wording = "The arms are equally likely while they have the same size. Otherwise the smaller arm has a "
                   "probability of {p}.",
        .citation = "Efron 1971",
        .family = Family::BiasedCoin,
        .twoEqualArmsOnly = true,
        .parameters = {biasParameter()},
        .prepare = [](const DesignSetup& setup) { return limitedCoin(setup, setup.number("p"), HUGE_VAL); },
    };
}

Method acceleratedCoinMethod() {
    return {
        .key = "accelerated_coin",
        .name = "Accelerated coin",
        .abbreviation = "ABCD",
        .help = "The bias towards the smaller arm grows with the imbalance. Also called the adjustable coin.",
        .wording = "The arms are equally likely while they have the same size. Otherwise the odds of the smaller arm "
                   "are the difference in size to the power {a}.",
        .citation = "Baldi Antognini and Giovagnoli 2004",
        .family = Family::BiasedCoin,
        .twoEqualArmsOnly = true,
        .parameters = {numberParameter("a", "Exponent", "The odds of the smaller arm are the imbalance to this power.",
                                       2, 0, mostStrength, {1, 2, 5})},
        .prepare =
            [](const DesignSetup& setup) {
                return symmetricCoin(setup, [a = setup.number("a")](double larger, double smaller) {
                    return 1 / (1 + std::pow(larger - smaller, a));
                });
            },
    };
}

Method smithMethod() {
    return {
        .key = "smith",
        .name = "Smith's coin",
        .abbreviation = "GBCD",
        .help = "The bias follows the ratio of the arms' sizes, so it fades as the trial grows.",
        .wording = "The arms are equally likely while they have the same size. Otherwise the odds of the smaller arm "
                   "are the larger size over the smaller size, to the power {rho}.",
        .citation = "Smith 1984",
        .family = Family::BiasedCoin,
        .twoEqualArmsOnly = true,
        .parameters = {numberParameter("rho", "Exponent",
                                       "The odds of the smaller arm are the ratio of the sizes to this power.", 2, 0,
                                       mostStrength, {1, 2, 5})},
        .prepare = [](const DesignSetup& setup) { return smithCoin(setup, setup.number("rho")); },
    };
}

Method bayesianCoinMethod() {
    return {
        .key = "bayesian_coin",
        .name = "Bayesian coin",
        .abbreviation = "BBCD",
        .help = "One patient to each arm, then a bias that is strong early in the trial and soon fades.",
        .wording = "The arms are equally likely while they have the same size. Otherwise, with S participants in the "
                   "smaller arm, L in the larger and j in both, the odds of the smaller arm are (1 + L/(jS))/(1 + "
                   "S/(jL)) to the power 1/{gamma}. An empty arm is certain.",
        .citation = "Baldi Antognini and Zagoraiou 2014",
        .family = Family::BiasedCoin,
        .twoEqualArmsOnly = true,
        .parameters = {numberParameter("gamma", "Gamma",
                                       "Smaller values balance harder; larger ones come nearer a fair coin.", 0.1,
                                       0.001, mostStrength, {0.01, 0.05, 0.1})},
        .prepare =
            [](const DesignSetup& setup) {
                return symmetricCoin(setup, [gamma = setup.number("gamma")](double larger, double smaller) {
                    const double patients = larger + smaller;
                    const double odds =
                        smaller == 0
                            ? 0
                            : std::pow((1 + smaller / (patients * larger)) / (1 + larger / (patients * smaller)),
                                       1 / gamma);
                    return odds / (1 + odds);
                });
            },
    };
}

} // namespace evenhand
