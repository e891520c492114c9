#include "core/allocation/methods.h"
#include "core/study/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

namespace evenhand {
namespace {

/// Weights such as 0.1 + 0.2 and 0.3 must tie. Weights are scaled so that the largest is 1.
constexpr double scoreTolerance = 1e-9;

struct MinimizationRules {
    /// An unequal ratio runs as equal virtual arms, which keeps every patient's unconditional chance at the ratio.
    Arms virtualArms;
    FactorSet factors;
    Numbers weights;
    bool byRange = false;
    double otherChance = 0;
    Numbers lowestChance; ///< Of each lowest arm, by how many tie for lowest.
};

/// `FixedArms` is 2 for the usual trial, where unrolled loops halve the time, and 0 for any number of arms.
template <size_t FixedArms>
class Minimization final : public Procedure {
public:
    Minimization(std::shared_ptr<const MinimizationRules> rules, const Patients& patients)
        : rules_(std::move(rules)), scores_(arms()) {
        size_t cells = 0;
        for (size_t i = 0; i < rules_->factors.size(); ++i) {
            const FactorColumn& column = patients.factors[rules_->factors[i]];
            margins_.push_back({column.levels.data(), cells, rules_->weights[i]});
            cells += column.levelCount * arms();
        }
        counts_.resize(cells);
        for (const Arm arm : rules_->virtualArms) {
            options_.push_back({0, arm});
        }
    }

    void restart() override { std::ranges::fill(counts_, 0); }

    std::span<const Option> options(size_t patient) override {
        double lowest = std::numeric_limits<double>::infinity();
        for (size_t arm = 0; arm < arms(); ++arm) {
            double score = 0;
            for (const Margin& margin : margins_) {
                const std::span<int> counts = countsOf(margin, patient);
                score += margin.weight * (rules_->byRange ? rangeIfAssigned(counts, arm) : counts[arm]);
            }
            scores_[arm] = score;
            lowest = std::min(lowest, score);
        }
        const auto isLowest = [&](size_t arm) { return static_cast<size_t>(scores_[arm] <= lowest + scoreTolerance); };
        size_t tied = 0;
        for (size_t arm = 0; arm < arms(); ++arm) {
            tied += isLowest(arm);
        }
        const std::array chances{rules_->otherChance, rules_->lowestChance[tied]};
        for (size_t arm = 0; arm < arms(); ++arm) {
            options_[arm].probability = chances[isLowest(arm)];
        }
        return options_;
    }

    void record(size_t patient, size_t option) override {
        for (const Margin& margin : margins_) {
            ++countsOf(margin, patient)[option];
        }
    }

private:
    struct Margin {
        const Level* levels;
        size_t firstCell;
        double weight;
    };

    size_t arms() const { return FixedArms > 0 ? FixedArms : rules_->virtualArms.size(); }

    /// Per virtual arm, the patients so far who share this patient's level.
    std::span<int> countsOf(const Margin& margin, size_t patient) {
        return {&counts_[margin.firstCell + margin.levels[patient] * arms()], arms()};
    }

    static int rangeIfAssigned(std::span<int> counts, size_t arm) {
        ++counts[arm];
        const auto [fewest, most] = std::ranges::minmax(counts);
        --counts[arm];
        return most - fewest;
    }

    std::shared_ptr<const MinimizationRules> rules_;
    std::vector<Margin> margins_;
    std::vector<int> counts_;
    Numbers scores_;
    std::vector<Option> options_;
};

std::optional<Problem> check(const DesignSetup& setup) {
    const int arms = ratioSum(setup.ratio);
    if (setup.factors.empty()) {
        return Problem{"factors", "Minimization needs a factor to balance. Choose one, or use permuted blocks."};
    }
    if (arms > limits::arms) {
        return Problem{"method", fmt::format("Minimization would run the ratio {} as {} virtual arms, and the most is "
                                             "{}. Use a simpler ratio.",
                                             ratioText(setup.ratio), arms, limits::arms)};
    }
    if (setup.number("p") * arms < 1 - 1e-9) {
        return Problem{"p", fmt::format("A probability of {} would favour imbalance. At the ratio {}, use from 1/{} "
                                        "(pure chance) to 1.",
                                        setup.number("p"), ratioText(setup.ratio), arms)};
    }
    return checkWeights(setup, "weights", setup.factors.size(), "factor");
}

ProcedureFactory prepare(const DesignSetup& setup) {
    auto rules = std::make_shared<MinimizationRules>();
    for (size_t arm = 0; arm < setup.ratio.size(); ++arm) {
        rules->virtualArms.insert(rules->virtualArms.end(), static_cast<size_t>(setup.ratio[arm]),
                                  static_cast<Arm>(arm));
    }
    rules->factors = setup.factors;
    for (const double weight : setup.numbers("weights")) {
        rules->weights.push_back(weight / std::ranges::max(setup.numbers("weights")));
    }
    rules->byRange = setup.choice("measure") == "range";

    const int arms = ratioSum(setup.ratio);
    const double p = setup.number("p");
    rules->otherChance = (1 - p) / (arms - 1);
    rules->lowestChance.push_back(0);
    for (int tied = 1; tied <= arms; ++tied) {
        rules->lowestChance.push_back((p + (tied - 1) * rules->otherChance) / tied);
    }
    return [rules](const Patients& patients) -> std::unique_ptr<Procedure> {
        if (rules->virtualArms.size() == 2) {
            return std::make_unique<Minimization<2>>(rules, patients);
        }
        return std::make_unique<Minimization<0>>(rules, patients);
    };
}

} // namespace

Method minimizationMethod() {
    return {
        .key = "minimization",
        .name = "Minimization",
        .abbreviation = "M",
        .help = "Favours the arm that has the fewest patients who share the newcomer's factor levels.",
        .citation = "Pocock and Simon 1975",
        .factorUse = FactorUse::Margins,
        .parameters = {{.key = "p",
                        .label = "Probability",
                        .help = "The chance that the newcomer goes to the arm that balances best. 1 leaves chance "
                                "only to break ties.",
                        .kind = ParameterKind::Probability,
                        .fallback = 0.8,
                        .highest = 1,
                        .prominent = true,
                        .lowestAt = [](const Ratio& ratio) { return 1.0 / ratioSum(ratio); }},
                       {.key = "weights",
                        .label = "Factor weights",
                        .help = "How much each factor counts, in the order of the design's factors.",
                        .kind = ParameterKind::FactorWeights,
                        .highest = 1e6},
                       {.key = "measure",
                        .label = "Imbalance as",
                        .help = "Variance sums each arm's patients at the newcomer's levels. Range sums the "
                                "differences between arms that the assignment would leave.",
                        .kind = ParameterKind::Choice,
                        .fallback = std::string("variance"),
                        .choices = {{"variance", "Variance"}, {"range", "Range"}}}},
        .check = check,
        .prepare = prepare,
    };
}

} // namespace evenhand
