#include "core/allocation/methods.h"
#include "core/allocation/minimizer.h"
#include "core/base/limits.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

int scoredArmsIn(const DesignSetup& setup) {
    return scoredArmsOf(setup.parameters, setup.ratio);
}

std::optional<Problem> checkFactorsAndArms(const DesignSetup& setup) {
    const int arms = scoredArmsIn(setup);
    if (setup.factors.empty() && !setup.within.empty()) {
        return Problem{"factors", "Needs a factor to balance, besides those that it runs within. Choose one."};
    }
    if (setup.factors.empty()) {
        return Problem{"factors", "Needs a factor to balance. Choose one, or use permuted blocks or a biased coin."};
    }
    if (arms > limits::arms) {
        return Problem{"method", fmt::format("Needs a simpler ratio. Minimization would run {} as {} virtual arms, and "
                                             "the most is {}. Round the ratio, or use the mass-weighted urn.",
                                             ratioText(setup.ratio), arms, limits::arms)};
    }
    return std::nullopt;
}

std::optional<Problem> checkWithProbability(const DesignSetup& setup) {
    const int arms = scoredArmsIn(setup);
    if (auto problem = checkFactorsAndArms(setup)) {
        return problem;
    }
    if (setup.number("p") * arms < 1 - 1e-9) {
        return Problem{
            "p", fmt::format(
                     "A probability of {} would favour imbalance. At the ratio {}, use from 1/{} (pure chance) to 1.",
                     setup.number("p"), ratioText(setup.ratio), arms)};
    }
    return checkWeights(setup, "weights", setup.factors.size(), "factor");
}

MinimizationRules marginRules(const DesignSetup& setup, const Numbers& weights) {
    MinimizationRules rules{.virtualArms = virtualArmsOf(setup.ratio), .within = setup.within};
    if (scalesCounts(setup.parameters, setup.ratio)) {
        rules.virtualArms = virtualArmsOf(Ratio(setup.ratio.size(), 1));
        rules.divisors = setup.ratio;
    }
    for (size_t i = 0; i < setup.factors.size(); ++i) {
        rules.terms.push_back({setup.withinAnd({setup.factors[i]}), weights[i]});
    }
    return rules;
}

/// Each arm without the lowest score gets (1 − p)/(arms − 1), and the tied arms share the rest.
/// This is the same as breaking the tie at random and giving p to the chosen arm.
MinimizationRules pocockSimonRules(const DesignSetup& setup) {
    MinimizationRules rules = marginRules(setup, setup.numbers("weights"));
    rules.otherChance = (1 - setup.number("p")) / (scoredArmsIn(setup) - 1);
    return rules;
}

Parameter probabilityParameter() {
    return {.key = "p",
            .label = "Probability",
            .help = "The chance that the newcomer goes to the arm that balances best. With 1, there is no random "
                    "element except for ties.",
            .kind = ParameterKind::Probability,
            .fallback = 0.8,
            .highest = 1,
            .prominent = true,
            .lowestAt = [](const Ratio& ratio) { return 1.0 / ratioSum(ratio); },
            .tried = {0.6, 0.7, 0.8, 0.9, 1},
            .shortLabel = "p"};
}

Parameter factorWeightsParameter() {
    return {.key = "weights",
            .label = "Factor weights",
            .help = "How much each factor counts, in the order of the design's factors.",
            .kind = ParameterKind::FactorWeights,
            .highest = 1e6};
}

Parameter unequalParameter() {
    return {.key = "unequal",
            .label = "Unequal ratio by",
            .help = "Virtual arms keep the ratio for every patient. Several systems instead divide each arm's counts "
                    "by its part of the ratio, which does not keep it.",
            .kind = ParameterKind::Choice,
            .fallback = std::string("virtual_arms"),
            .choices = {{"virtual_arms", "Virtual arms"}, {"scaled_counts", "Scaled counts"}}};
}

Parameter burnInParameter() {
    return {.key = "burn_in",
            .label = "Burn-in",
            .help = "This many patients at the start get simple randomization. They count in the later scores.",
            .kind = ParameterKind::WholeNumber,
            .fallback = 0.0,
            .highest = limits::patients,
            .isOffAtZero = true};
}

} // namespace

bool scalesCounts(const Parameters& parameters, const Ratio& ratio) {
    const auto unequal = parameters.find("unequal");
    return unequal != parameters.end() && std::get<std::string>(unequal->second) == "scaled_counts" &&
           ratioSum(ratio) > std::ssize(ratio);
}

int scoredArmsOf(const Parameters& parameters, const Ratio& ratio) {
    return scalesCounts(parameters, ratio) ? static_cast<int>(ratio.size()) : ratioSum(ratio);
}

Method minimizationMethod() {
    return {
        .key = "minimization",
        .name = "Minimization",
        .abbreviation = "M",
        .help = "Favours the arm that has the fewest patients who share the newcomer's factor levels.",
        .wording = "{measure} The arm with the lowest score has a probability of {p}, and the other arms share the "
                   "rest. Ties are broken at random.",
        .citation = "Pocock and Simon 1975",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .parameters = {probabilityParameter(),
                       factorWeightsParameter(),
                       {.key = "measure",
                        .label = "Imbalance as",
                        .help = "Variance sums each arm's patients at the newcomer's levels. Range sums the "
                                "differences between arms that the assignment would leave.",
                        .kind = ParameterKind::Choice,
                        .fallback = std::string("variance"),
                        .choices = {{"variance", "Variance",
                                     "An arm's score is its number of earlier participants at each of the new "
                                     "participant's levels, summed over the factors."},
                                    {"range", "Range",
                                     "An arm's score is the range of the arms' sizes that assigning it would leave at "
                                     "each of the new participant's levels, summed over the factors."}}},
                       unequalParameter(),
                       burnInParameter()},
        .check = checkWithProbability,
        .prepare =
            [](const DesignSetup& setup) {
                MinimizationRules rules = pocockSimonRules(setup);
                rules.byRange = setup.choice("measure") == "range";
                rules.burnIn = static_cast<size_t>(setup.number("burn_in"));
                return minimizerOf(std::move(rules));
            },
        .isMinimization = true,
        .isUsualOnFactors = true,
    };
}

Method thresholdMinimizationMethod() {
    return {
        .key = "threshold_minimization",
        .name = "Threshold minimization",
        .abbreviation = "TM",
        .help = "Picks at random among the arms whose minimization score is within a threshold of the lowest.",
        .wording = "An arm's score is its number of earlier participants at each of the new participant's levels, "
                   "summed over the factors. The arms within {threshold} of the lowest score are equally likely. With "
                   "a probability of {random}, the scores are ignored.",
        .citation = "EORTC 2015",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .parameters = {{.key = "random",
                        .label = "Random share",
                        .help = "The chance that a patient is allocated by simple randomization instead.",
                        .kind = ParameterKind::Probability,
                        .fallback = 0.0,
                        .highest = 1,
                        .prominent = true,
                        .tried = {0, 0.15}},
                       {.key = "threshold",
                        .label = "Threshold",
                        .help = "How far above the lowest score an arm may be. Empty: the number of factors.",
                        .kind = ParameterKind::Number,
                        .fallback = 0.0,
                        .highest = 1e6,
                        .prominent = true,
                        .defaultsToFactorCount = true,
                        .tried = {1, 2, 4}}},
        .check = checkFactorsAndArms,
        .prepare =
            [](const DesignSetup& setup) {
                MinimizationRules rules = marginRules(setup, Numbers(setup.factors.size(), 1));
                rules.threshold = setup.number("threshold");
                rules.otherChance = setup.number("random") / ratioSum(setup.ratio);
                return minimizerOf(std::move(rules));
            },
        .isMinimization = true,
    };
}

Method huHuMethod() {
    return {
        .key = "hu_hu",
        .name = "Hu and Hu",
        .abbreviation = "HH",
        .help = "Minimization that also counts the arms' totals and the patients in the newcomer's own stratum.",
        .wording =
            "An arm's score is a weighted sum of its earlier participants: at each of the new participant's levels, in "
            "that stratum (weight {stratum_weight}), and in all (weight {overall_weight}). The arm with the lowest "
            "score has a probability of {p}, and the other arms share the rest. Ties are broken at random.",
        .citation = "Hu and Hu 2012",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .parameters = {probabilityParameter(),
                       {.key = "overall_weight",
                        .label = "Overall weight",
                        .help = "How much the arms' totals count.",
                        .kind = ParameterKind::Number,
                        .fallback = 1.0,
                        .highest = 1e6},
                       {.key = "stratum_weight",
                        .label = "Stratum weight",
                        .help = "How much the patients who share all the newcomer's levels count.",
                        .kind = ParameterKind::Number,
                        .fallback = 1.0,
                        .highest = 1e6},
                       factorWeightsParameter()},
        .check =
            [](const DesignSetup& setup) {
                // All factor weights may be 0 if the overall weight or the stratum weight is positive.
                DesignSetup checked = setup;
                auto& weights = std::get<Numbers>(checked.parameters.at("weights"));
                if (!weights.empty()) {
                    weights.front() += setup.number("overall_weight") + setup.number("stratum_weight");
                }
                return checkWithProbability(checked);
            },
        .prepare =
            [](const DesignSetup& setup) {
                MinimizationRules rules = pocockSimonRules(setup);
                rules.terms.push_back({setup.within, setup.number("overall_weight")});
                rules.terms.push_back({setup.withinAnd(setup.factors), setup.number("stratum_weight")});
                return minimizerOf(std::move(rules));
            },
        .isMinimization = true,
    };
}

} // namespace evenhand
