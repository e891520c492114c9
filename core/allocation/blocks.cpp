#include "core/allocation/methods.h"
#include "core/study/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

struct BlockRules {
    Ratio ratio;
    std::vector<int> roundsPerSize; ///< Each size over the ratio's sum.
    std::vector<Option> openings;   ///< The first draw of a block picks its size too: by size, then by arm.
    bool truncatedBinomial = false;
};

class Blocks final : public Procedure {
public:
    Blocks(std::shared_ptr<const BlockRules> rules, const Strata& strata)
        : rules_(std::move(rules)), stratumOf_(strata.ofPatient), arms_(rules_->ratio.size()),
          slots_(strata.count * arms_), options_(arms_) {
        for (size_t arm = 0; arm < arms_; ++arm) {
            options_[arm].arm = static_cast<Arm>(arm);
        }
    }

    void restart() override { std::ranges::fill(slots_, 0); }

    std::span<const Option> options(size_t patient) override {
        const std::span<int> slots = slotsOf(patient);
        const auto weight = [&](size_t arm) {
            return rules_->truncatedBinomial && slots[arm] > 0 ? rules_->ratio[arm] : slots[arm];
        };
        int total = 0;
        for (size_t arm = 0; arm < arms_; ++arm) {
            total += weight(arm);
        }
        opening_ = total == 0;
        if (opening_) {
            return rules_->openings;
        }
        for (size_t arm = 0; arm < arms_; ++arm) {
            options_[arm].probability = weight(arm) / static_cast<double>(total);
        }
        return options_;
    }

    void record(size_t patient, size_t option) override {
        const std::span<int> slots = slotsOf(patient);
        if (opening_) {
            for (size_t arm = 0; arm < arms_; ++arm) {
                slots[arm] = rules_->roundsPerSize[option / arms_] * rules_->ratio[arm];
            }
            option %= arms_;
        }
        --slots[option];
    }

private:
    std::span<int> slotsOf(size_t patient) { return {&slots_[stratumOf_[patient] * arms_], arms_}; }

    std::shared_ptr<const BlockRules> rules_;
    std::span<const std::uint32_t> stratumOf_;
    size_t arms_;
    std::vector<int> slots_; ///< Left in each stratum's current block, per arm.
    std::vector<Option> options_;
    bool opening_ = false;
};

std::optional<Problem> check(const DesignSetup& setup) {
    const Numbers& sizes = setup.numbers("sizes");
    const int round = ratioSum(setup.ratio);
    if (sizes.empty()) {
        return Problem{"sizes", fmt::format("Give at least one block size, such as {}.", 2 * round)};
    }
    for (const double size : sizes) {
        if (static_cast<int>(size) % round != 0) {
            const int lower = std::max(static_cast<int>(size) / round, 1) * round;
            return Problem{
                "sizes", fmt::format("A block of {} does not fit the ratio {}. Use a multiple of {}, such as {} or {}.",
                                     size, ratioText(setup.ratio), round, lower, lower + round)};
        }
    }
    return checkWeights(setup, "size_weights", sizes.size(), "block size");
}

ProcedureFactory prepare(const DesignSetup& setup) {
    const Numbers& sizes = setup.numbers("sizes");
    const Numbers& weights = setup.numbers("size_weights");
    const double totalWeight = std::accumulate(weights.begin(), weights.end(), 0.0);
    const int round = ratioSum(setup.ratio);

    auto rules = std::make_shared<BlockRules>();
    rules->ratio = setup.ratio;
    rules->truncatedBinomial = setup.choice("fill") == "truncated_binomial";
    for (size_t i = 0; i < sizes.size(); ++i) {
        rules->roundsPerSize.push_back(static_cast<int>(sizes[i]) / round);
        for (size_t arm = 0; arm < setup.ratio.size(); ++arm) {
            rules->openings.push_back({weights[i] / totalWeight * setup.ratio[arm] / round, static_cast<Arm>(arm)});
        }
    }
    return [rules, factors = setup.factors](const Patients& patients) {
        return std::make_unique<Blocks>(rules, patients.strata(factors));
    };
}

} // namespace

Method blocksMethod() {
    return {
        .key = "blocks",
        .name = "Permuted blocks",
        .abbreviation = "PB",
        .help = "Within each stratum, every block of patients ends with the arms exactly in the ratio.",
        .factorUse = FactorUse::Strata,
        .parameters = {{.key = "sizes",
                        .label = "Block size",
                        .help = "A multiple of the ratio's sum. With several, such as 4, 6, each block draws its size.",
                        .kind = ParameterKind::WholeNumbers,
                        .fallback = Numbers{4},
                        .lowest = 2,
                        .highest = limits::patients,
                        .prominent = true},
                       {.key = "size_weights",
                        .label = "Size weights",
                        .help = "How often each block size is drawn, relative to the others.",
                        .kind = ParameterKind::Weights,
                        .highest = 1e6},
                       {.key = "fill",
                        .label = "Fill blocks by",
                        .help = "Random allocation makes every order of a block equally likely. Truncated binomial "
                                "tosses a coin until an arm is full.",
                        .kind = ParameterKind::Choice,
                        .fallback = std::string("random_allocation"),
                        .choices = {{"random_allocation", "Random allocation"},
                                    {"truncated_binomial", "Truncated binomial"}}}},
        .check = check,
        .prepare = prepare,
        .suit =
            [](const Ratio& ratio) {
                return Parameters{{"sizes", Numbers{2.0 * ratioSum(ratio)}}};
            },
    };
}

} // namespace evenhand
