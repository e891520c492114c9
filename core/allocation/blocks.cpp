#include "core/allocation/methods.h"
#include "core/allocation/varying_blocks.h"
#include "core/base/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

constexpr const char* placesLeft = "Places left in the block";

/// The chances within a block that has `slotsLeft(arm)` places for each arm.
template <typename SlotsLeft>
void fillBlock(std::span<Option> options, const Ratio& ratio, bool truncatedBinomial, SlotsLeft slotsLeft) {
    setProportional(options, [&](size_t arm) {
        const int slots = slotsLeft(arm);
        return truncatedBinomial && slots > 0 ? ratio[arm] : slots;
    });
}

/// With a single block size, the arm counts give the position in the block, so a count rule is enough.
Allocator fixedBlocks(const DesignSetup& setup, int size, bool truncatedBinomial) {
    const auto slotsLeft = [ratio = setup.ratio, rounds = size / ratioSum(setup.ratio),
                            size](std::span<const int> counts, size_t arm) {
        return (std::accumulate(counts.begin(), counts.end(), 0) / size + 1) * rounds * ratio[arm] - counts[arm];
    };
    const auto rule = [ratio = setup.ratio, slotsLeft, truncatedBinomial](std::span<const int> counts,
                                                                          std::span<Option> options) {
        fillBlock(options, ratio, truncatedBinomial, [&](size_t arm) { return slotsLeft(counts, arm); });
    };
    Allocator allocator = withContents(allocatorOf(rule, setup.ratio.size(), setup.factors), placesLeft, slotsLeft);
    allocator.opensBlock = [size](size_t earlier, size_t) { return earlier % static_cast<size_t>(size) == 0; };
    return allocator;
}

class VaryingBlocks final : public CopyableProcedure<VaryingBlocks> {
public:
    VaryingBlocks(std::shared_ptr<const BlockRules> rules, const Strata& strata)
        : rules_(std::move(rules)), stratumOf_(strata.ofPatient), arms_(rules_->ratio.size()),
          slots_(strata.count * arms_), options_(optionPerArm(arms_)) {}

    void restart() override { std::ranges::fill(slots_, 0); }

    std::span<const Option> options(size_t patient) override {
        const std::span<int> slots = slotsOf(patient);
        opening_ = std::ranges::max(slots) == 0;
        if (opening_) {
            return rules_->openings;
        }
        rules_->fill(slots, options_);
        return options_;
    }

    void record(size_t patient, size_t option) override {
        const std::span<int> slots = slotsOf(patient);
        if (opening_) {
            const int rounds = rules_->roundsPerSize[option / arms_];
            std::ranges::transform(rules_->ratio, slots.begin(), [rounds](int part) { return rounds * part; });
            option = rules_->openings[option].arm;
        }
        --slots[option];
    }

    std::span<const int> hiddenState() const override { return slots_; }

    Workings workings(size_t patient) const override {
        const auto slots = std::span(slots_).subspan(stratumOf_[patient] * arms_, arms_);
        return opening_ ? Workings{"A new block opens, and the draw also picks its size"}
                        : Workings{placesLeft, {slots.begin(), slots.end()}};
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

Allocator prepare(const DesignSetup& setup) {
    const Numbers& sizes = setup.numbers("sizes");
    if (sizes.size() == 1) {
        return fixedBlocks(setup, static_cast<int>(sizes.front()), setup.choice("fill") == "truncated_binomial");
    }

    const auto rules = std::make_shared<const BlockRules>(blockRulesOf(setup));
    return {.start =
                [rules, factors = setup.factors](const Patients& patients) {
                    return std::make_unique<VaryingBlocks>(rules, patients.strata(factors));
                },
            .strata = setup.factors,
            .opensBlock = [arms = setup.ratio.size()](size_t, size_t options) { return options > arms; },
            .hiddenDraw = HiddenDraw{blockSizeColumn},
            .varyingBlocks = rules};
}

} // namespace

BlockRules blockRulesOf(const DesignSetup& setup) {
    const Numbers& sizes = setup.numbers("sizes");
    const Numbers& weights = setup.numbers("size_weights");
    const double totalWeight = std::accumulate(weights.begin(), weights.end(), 0.0);
    const int round = ratioSum(setup.ratio);
    BlockRules rules{.ratio = setup.ratio, .truncatedBinomial = setup.choice("fill") == "truncated_binomial"};
    for (size_t i = 0; i < sizes.size(); ++i) {
        rules.roundsPerSize.push_back(static_cast<int>(sizes[i]) / round);
        for (size_t arm = 0; arm < setup.ratio.size(); ++arm) {
            rules.openings.push_back({weights[i] / totalWeight * setup.ratio[arm] / round, static_cast<Arm>(arm)});
        }
    }
    return rules;
}

void BlockRules::fill(std::span<const int> slots, std::span<Option> options) const {
    fillBlock(options, ratio, truncatedBinomial, [slots](size_t arm) { return slots[arm]; });
}

Method blocksMethod() {
    return {
        .key = "blocks",
        .name = "Permuted blocks",
        .abbreviation = "PB",
        .help = "Within each stratum, every block of patients ends with the arms exactly in the ratio.",
        .wording = "Participants are assigned in blocks of {sizes}. Each complete block holds the arms exactly in the "
                   "ratio. {fill}",
        .citation = "Rosenberger and Lachin 2002",
        .parameters = {{.key = "sizes",
                        .label = "Block size",
                        .help = "A multiple of the ratio's sum. With several, such as 4, 6, each block draws its size.",
                        .kind = ParameterKind::WholeNumbers,
                        .fallback = Numbers{4},
                        .lowest = 2,
                        .highest = limits::patients,
                        .prominent = true,
                        .tried = {1, 2, 3, 4, 5, 6}},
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
                        .choices = {{"random_allocation", "Random allocation",
                                     "Every order within a block is equally likely."},
                                    {"truncated_binomial", "Truncated binomial",
                                     "Within a block, each participant is assigned in the ratio among the arms that "
                                     "still have a place."}}}},
        .check = check,
        .prepare = prepare,
        .suit =
            [](const Ratio& ratio) {
                return Parameters{{"sizes", Numbers{2.0 * ratioSum(ratio)}}};
            },
        .blockSizes = [](const Parameters& parameters) { return std::get<Numbers>(parameters.at("sizes")); },
        .offersVaryingBlocks = true,
        .isUsualOnFactors = true,
    };
}

Method randomAllocationMethod() {
    return {
        .key = "random_allocation",
        .name = "Random allocation",
        .abbreviation = "RAR",
        .help = "The whole trial is one block: every order that ends in the ratio is equally likely.",
        .wording =
            "The whole trial is one block. Every sequence that ends with the arms in the ratio is equally likely.",
        .citation = "Rosenberger and Lachin 2002",
        .family = Family::FixedSize,
        .factorUse = FactorUse::None,
        .prepare = [](const DesignSetup& setup) { return fixedBlocks(setup, setup.n, false); },
    };
}

Method truncatedBinomialMethod() {
    return {
        .key = "truncated_binomial",
        .name = "Truncated binomial",
        .abbreviation = "TBD",
        .help = "Simple randomization among the arms that are not yet full.",
        .wording = "Each participant is assigned at random in the ratio, among the arms that have not reached their "
                   "planned size.",
        .citation = "Blackwell and Hodges 1957",
        .family = Family::FixedSize,
        .factorUse = FactorUse::None,
        .prepare = [](const DesignSetup& setup) { return fixedBlocks(setup, setup.n, true); },
    };
}

} // namespace evenhand
