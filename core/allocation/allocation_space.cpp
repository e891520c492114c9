#include "core/allocation/whole_draw.h"

#include <array>
#include <numeric>

namespace evenhand {
namespace {

/// One stratum under a count rule for two arms. A state is the number of units in the second arm.
class CountLattice {
public:
    CountLattice(const CountRule& rule, size_t units) : reached_{{1}} {
        std::vector<Option> options = optionPerArm(2);
        Numbers paths{1};
        for (size_t unit = 0; unit < units; ++unit) {
            Numbers& chances = chances_.emplace_back(unit + 1);
            Numbers longer(unit + 2);
            for (size_t state = 0; state <= unit; ++state) {
                if (paths[state] > 0) {
                    rule(std::array{static_cast<int>(unit - state), static_cast<int>(state)}, options);
                    chances[state] = options[1].probability;
                    longer[state] += options[0].probability > 0 ? paths[state] : 0;
                    longer[state + 1] += options[1].probability > 0 ? paths[state] : 0;
                }
            }
            paths = longer;
            reached_.push_back(after(unit, reached_.back(), true));
        }
        sequences_ = std::accumulate(paths.begin(), paths.end(), 0.0);
    }

    double sequences() const { return sequences_; }
    double chanceOfSecondArm(size_t unit) const { return inSecondArm(unit, reached_[unit]); }

    /// For each later unit, the probability that it and this one are both in the second arm.
    Numbers chancesOfBoth(size_t unit) const {
        Numbers both;
        Numbers states = after(unit, reached_[unit], false);
        for (size_t later = unit + 1; later < chances_.size(); ++later) {
            both.push_back(inSecondArm(later, states));
            states = after(later, states, true);
        }
        return both;
    }

private:
    double inSecondArm(size_t unit, const Numbers& states) const {
        return std::inner_product(states.begin(), states.end(), chances_[unit].begin(), 0.0);
    }

    Numbers after(size_t unit, const Numbers& states, bool withFirstArm) const {
        Numbers next(states.size() + 1);
        for (size_t state = 0; state < states.size(); ++state) {
            next[state] += withFirstArm ? states[state] * (1 - chances_[unit][state]) : 0;
            next[state + 1] += states[state] * chances_[unit][state];
        }
        return next;
    }

    std::vector<Numbers> chances_; ///< Of the second arm, by unit and state.
    std::vector<Numbers> reached_; ///< The probability of each state before each unit.
    double sequences_ = 0;
};

} // namespace

std::optional<AllocationSpace> allocationSpaceOf(const Allocator& allocator, const Patients& units, size_t arms) {
    constexpr size_t mostUnits = 400;
    const size_t n = units.size();
    if (n > mostUnits || (!allocator.atOnce && (!allocator.countRule || arms != 2))) {
        return std::nullopt;
    }
    if (allocator.atOnce) {
        return allocator.atOnce(units)->space();
    }
    const Strata& strata = units.strata(allocator.strata);
    AllocationSpace space{.allocations = 1, .sameArm = Numbers(n * n, 1)};
    Numbers chances(n);
    std::map<std::pair<size_t, size_t>, double> bothInStratum;
    for (std::uint32_t stratum = 0; stratum < strata.count; ++stratum) {
        Indices members = firstIndices(n);
        std::erase_if(members, [&](size_t unit) { return strata.ofPatient[unit] != stratum; });
        const CountLattice lattice(allocator.countRule, members.size());
        space.allocations *= lattice.sequences();
        for (size_t place = 0; place < members.size(); ++place) {
            chances[members[place]] = lattice.chanceOfSecondArm(place);
            size_t later = place;
            for (const double both : lattice.chancesOfBoth(place)) {
                bothInStratum[{members[place], members[++later]}] = both;
            }
        }
    }
    for (size_t first = 0; first < n; ++first) {
        for (size_t second = first + 1; second < n; ++second) {
            const auto known = bothInStratum.find({first, second});
            const double both = known == bothInStratum.end() ? chances[first] * chances[second] : known->second;
            const double same = std::clamp(1 - chances[first] - chances[second] + 2 * both, 0.0, 1.0);
            space.sameArm[first * n + second] = same;
            space.sameArm[second * n + first] = same;
        }
    }
    return space;
}

} // namespace evenhand
