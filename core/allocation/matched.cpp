#include "core/allocation/optimal_pairs.h"
#include "core/allocation/whole_draw.h"
#include "core/base/limits.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

class MatchedPairs final : public WholeDraw {
public:
    explicit MatchedPairs(const UnitColumns& units) : size_(units.order.size()) {
        const std::vector<Numbers> columns = units.whitenedColumns();
        const Indices& stratumOf = units.strata.ofPatient;
        blocks.ofPatient.resize(size_);
        for (size_t first = 0; first < size_;) {
            const auto members = static_cast<size_t>(std::ranges::count(stratumOf, stratumOf[first]));
            addPairsAmong(std::span(units.order).subspan(first, members), distancesAmong(columns, first, members));
            first += members;
        }
        blocks.count = pairs_.size();
    }

    void draw(RandomStream& stream, std::span<Arm> arms) const override {
        for (size_t pair = 0; pair < pairs_.size(); ++pair) {
            split(pair, static_cast<Arm>(stream.bits() >> 31U), arms);
        }
    }

    bool allows(const Arms& arms) const override {
        return std::ranges::all_of(pairs_, [&arms](const Pair& pair) {
            return pair.first == pair.second || arms[pair.first] != arms[pair.second];
        });
    }

    double count() const override { return std::exp2(static_cast<double>(pairs_.size())); }

    bool visitAll(size_t most, const std::function<void(const Arms&)>& visit) const override {
        if (count() > static_cast<double>(most)) {
            return false;
        }
        Arms arms(size_);
        for (size_t coins = 0; coins < size_t{1} << pairs_.size(); ++coins) {
            for (size_t pair = 0; pair < pairs_.size(); ++pair) {
                split(pair, static_cast<Arm>((coins >> pair) & 1U), arms);
            }
            visit(arms);
        }
        return true;
    }

    AllocationSpace space() const override {
        AllocationSpace space{.allocations = count(),
                              .sameArm = Numbers(size_ * size_, 0.5),
                              .pairDistance = totalDistance_ / wholePairs_};
        for (const auto& [first, second] : pairs_) {
            space.sameArm[first * size_ + second] = 0;
            space.sameArm[second * size_ + first] = 0;
        }
        for (size_t unit = 0; unit < size_; ++unit) {
            space.sameArm[unit * size_ + unit] = 1;
        }
        return space;
    }

private:
    /// A unit that is left over stands in both places.
    using Pair = std::pair<size_t, size_t>;

    static Numbers distancesAmong(const std::vector<Numbers>& columns, size_t first, size_t members) {
        Numbers distances;
        for (size_t one = first; one < first + members; ++one) {
            for (size_t other = first; other < first + members; ++other) {
                double squares = 0;
                for (const Numbers& column : columns) {
                    squares += (column[one] - column[other]) * (column[one] - column[other]);
                }
                distances.push_back(std::sqrt(squares));
            }
        }
        return distances;
    }

    void addPairsAmong(std::span<const std::uint32_t> members, const Numbers& distances) {
        const std::vector<size_t> partners = optimalPartners(distances, members.size());
        for (size_t unit = 0; unit < members.size(); ++unit) {
            if (const size_t partner = partners[unit]; partner >= unit) {
                blocks.ofPatient[members[unit]] = static_cast<std::uint32_t>(pairs_.size());
                blocks.ofPatient[members[partner]] = static_cast<std::uint32_t>(pairs_.size());
                pairs_.emplace_back(members[unit], members[partner]);
                totalDistance_ += distances[unit * members.size() + partner];
                wholePairs_ += partner > unit ? 1 : 0;
            }
        }
    }

    void split(size_t pair, Arm ofFirst, std::span<Arm> arms) const {
        arms[pairs_[pair].second] = static_cast<Arm>(1 - ofFirst);
        arms[pairs_[pair].first] = ofFirst;
    }

    size_t size_;
    std::vector<Pair> pairs_;
    double totalDistance_ = 0;
    double wholePairs_ = 0;
};

} // namespace

Method matchedMethod() {
    return {
        .key = "matched",
        .name = "Matched pairs",
        .abbreviation = "MAT",
        .help = "Pairs the units that are most alike, and splits each pair by a coin. It needs all units in advance.",
        .wording = "The units are paired so that the total Mahalanobis distance within the pairs is least. A fair coin "
                   "splits each pair. A unit that is left over gets a coin of its own.",
        .citation = "Greevy and others 2004",
        .family = Family::AtOnce,
        .factorUse = FactorUse::Margins,
        .twoEqualArmsOnly = true,
        .check = [](const DesignSetup& setup) -> std::optional<Problem> {
            if (setup.n > limits::matchedUnits) {
                return Problem{"method", fmt::format("Needs at most {} units. Use constrained randomization.",
                                                     limits::matchedUnits)};
            }
            return checkColumnsToBalance(setup);
        },
        .prepare =
            [](const DesignSetup& setup) {
                return allocatorAtOnce("matched", setup, [](const UnitColumns& units) {
                    return std::make_shared<const MatchedPairs>(units);
                });
            },
        .takesCovariates = true,
        .makesPairs = true,
    };
}

} // namespace evenhand
