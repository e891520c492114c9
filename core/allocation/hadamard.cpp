#include "core/allocation/methods.h"

#include <algorithm>
#include <array>
#include <bit>

namespace evenhand {
namespace {

constexpr unsigned blockLength = 12;
constexpr unsigned prime = 11;
constexpr std::uint32_t allRows = (1U << 2 * prime) - 1;

/// For each position in a block, the rows that give the experimental arm there: one bit each for Paley's 11 rows,
/// and then for their negatives.
constexpr std::array<std::uint32_t, blockLength> experimentalRows = [] {
    std::array<bool, prime> isSquare{};
    for (unsigned root = 1; root < prime; ++root) {
        isSquare[root * root % prime] = true;
    }
    std::array<std::uint32_t, blockLength> rows{};
    for (unsigned position = 0; position < blockLength; ++position) {
        for (unsigned row = 0; row < prime; ++row) {
            const bool plus = position == 0 || isSquare[(position - 1 + prime - row) % prime];
            rows[position] |= 1U << (plus ? row : row + prime);
        }
    }
    return rows;
}();

/// The row of the Hadamard matrix is not drawn at the start of a block.
/// Instead, each arm's probability is its share of the rows that agree with the block so far.
class Hadamard final : public CopyableProcedure<Hadamard> {
public:
    explicit Hadamard(const Strata& strata) : stratumOf_(strata.ofPatient), blocks_(strata.count) {}

    void restart() override { std::ranges::fill(blocks_, Block()); }

    std::span<const Option> options(size_t patient) override {
        const Block& block = blocks_[stratumOf_[patient]];
        setProportional(options_, [&block](size_t arm) { return std::popcount(block.rowsGiving(arm)); });
        return options_;
    }

    void record(size_t patient, size_t option) override {
        Block& block = blocks_[stratumOf_[patient]];
        block = block.position + 1 < blockLength ? Block{block.rowsGiving(option), block.position + 1} : Block();
    }

    std::vector<int> state() const override {
        std::vector<int> rows;
        std::ranges::transform(blocks_, std::back_inserter(rows),
                               [](const Block& block) { return static_cast<int>(block.rows); });
        return rows;
    }

    Workings workings(size_t patient) const override {
        const auto fitting = [&block = blocks_[stratumOf_[patient]]](size_t arm) {
            return static_cast<double>(std::popcount(block.rowsGiving(arm)));
        };
        return {"Orders that still fit", {fitting(0), fitting(1)}};
    }

private:
    struct Block {
        std::uint32_t rows = allRows;
        unsigned position = 0;

        std::uint32_t rowsGiving(size_t arm) const {
            return rows & (arm == 1 ? experimentalRows[position] : ~experimentalRows[position]);
        }
    };

    std::span<const std::uint32_t> stratumOf_;
    std::vector<Block> blocks_;
    std::vector<Option> options_ = optionPerArm(2);
};

} // namespace

Method hadamardMethod() {
    return {
        .key = "hadamard",
        .name = "Hadamard",
        .abbreviation = "HAD",
        .help = "Blocks of 12, each one of 22 orders in which no two positions go together more often than any others.",
        .wording = "Participants are assigned in blocks of 12, with 6 in each arm. Each block is a random one of 11 "
                   "rows of Paley's Hadamard matrix, or its opposite.",
        .details =
            "Number the rows r from 0 to 10, and the positions i from 0 to 11. Row r gives the second arm at position "
            "0, and wherever (i - 1 - r) modulo 11 is 1, 3, 4, 5 or 9. With their opposites, these are 22 equally "
            "likely blocks. An arm's probability is its share of those that agree with the block so far.",
        .citation = "Bailey and Nelson 2003",
        .twoEqualArmsOnly = true,
        .prepare = [](const DesignSetup& setup) -> Allocator {
            return {.start =
                        [factors = setup.factors](const Patients& patients) {
                            return std::make_unique<Hadamard>(patients.strata(factors));
                        },
                    .strata = setup.factors,
                    .opensBlock = [](size_t earlier, size_t) { return earlier % blockLength == 0; }};
        },
        .blockSizes = [](const Parameters&) { return Numbers{blockLength}; },
    };
}

} // namespace evenhand
