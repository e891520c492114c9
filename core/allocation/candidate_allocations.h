#pragma once

#include "core/allocation/whole_draw.h"

/// The allocations among which constrained randomization chooses, and their scores. All units are in sorted order.
namespace evenhand {

inline constexpr size_t mostConstrainedArms = 8;

class BalanceScore {
public:
    BalanceScore(const UnitColumns& units, const DesignSetup& setup);

    /// The numbers that `add` keeps for each arm: its size, and its sum of each column.
    size_t width() const { return width_; }
    size_t arms() const { return arms_; }

    void add(size_t unit, Arm arm, std::span<double> sums) const {
        for (size_t column = 0; column < width_; ++column) {
            sums[arm * width_ + column] += rows_[unit * width_ + column];
        }
    }

    /// The score of all units, whose sums come in two parts. It is infinite if a limit is broken or an arm is empty.
    double of(const double* firstPart, const double* secondPart) const;
    double of(std::span<const Arm> arms) const;

private:
    size_t arms_;
    size_t scored_; ///< The columns after the size. The rest have limits.
    size_t width_;
    bool isAbsolute_;
    bool isMahalanobis_;
    Numbers rows_;
    Numbers limits_;
};

/// The allocations that split each stratum, and the whole, as nearly in the ratio as they can be.
class Candidates {
public:
    Candidates(const Strata& strata, Ratio ratio);

    double count() const { return count_; }
    bool holds(std::span<const Arm> arms) const;
    /// Each is equally likely.
    void draw(RandomStream& stream, std::span<Arm> arms) const;

    /// Whether these numbers of units, by stratum and arm, are those of a candidate.
    bool fits(std::span<const int> counts) const;

private:
    /// One way to share a stratum's units among the arms.
    struct Split {
        std::vector<int> counts;
        double chance; ///< Its share of the stratum's allocations.
    };

    bool isNearRatio(std::span<const int> counts, int units) const;

    Indices stratumOf_;
    Ratio ratio_;
    std::vector<int> sizes_;
    std::vector<std::vector<Split>> splits_; ///< By stratum.
    double count_ = 0;
};

/// Every candidate, as a pair of an allocation of the first half of the units and one of the second.
class CandidateList {
public:
    using Position = std::pair<std::uint32_t, std::uint32_t>;

    /// Whether both halves have few enough allocations to list.
    static bool canList(size_t units, size_t arms);

    CandidateList(const Strata& strata, const Candidates& candidates, const BalanceScore& score);

    /// Calls `visit(position)` for each, always in the same order.
    template <typename Visit>
    void forEach(Visit visit) const {
        for (const auto& [firstGroup, secondGroup] : fittingGroups_) {
            for (const std::uint32_t first : *firstGroup) {
                for (const std::uint32_t second : *secondGroup) {
                    visit(Position{first, second});
                }
            }
        }
    }

    double scoreAt(Position position, const BalanceScore& score) const {
        const size_t width = score.arms() * score.width();
        return score.of(&first_.sums[position.first * width], &second_.sums[position.second * width]);
    }

    Arm armAt(Position position, size_t unit) const {
        return unit < first_.units ? first_.arms[position.first * first_.units + unit]
                                   : second_.arms[position.second * second_.units + unit - first_.units];
    }

private:
    struct Half {
        size_t units = 0;
        Arms arms;
        Numbers sums;
        std::map<std::vector<int>, Indices> byCounts;
    };

    static Half halfOf(size_t begin, size_t end, const Strata& strata, const BalanceScore& score);

    Half first_;
    Half second_;
    std::vector<std::pair<const Indices*, const Indices*>> fittingGroups_;
};

} // namespace evenhand
