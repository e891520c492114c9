#include "core/allocation/candidate_allocations.h"

#include <array>
#include <numeric>

namespace evenhand {
namespace {

/// Each column's weight multiplies its term of the score.
std::vector<Numbers> weightedColumnsOf(const UnitColumns& units, const Numbers& weights, bool isAbsolute) {
    std::vector<Numbers> scored = units.standardizedColumns();
    size_t next = 0;
    for (size_t column = 0; column < units.columns.size(); ++column) {
        if (!units.isFirstLevel[column]) {
            const double weight = weights[units.variableOfColumn[column]];
            for (double& value : scored[next++]) {
                value *= isAbsolute ? weight : std::sqrt(weight);
            }
        }
    }
    return scored;
}

} // namespace

BalanceScore::BalanceScore(const UnitColumns& units, const DesignSetup& setup)
    : arms_(setup.ratio.size()), isAbsolute_(setup.choice("measure") == "l1"),
      isMahalanobis_(setup.choice("measure") == "mahalanobis") {
    std::vector<Numbers> columns =
        isMahalanobis_ ? units.whitenedColumns() : weightedColumnsOf(units, setup.numbers("weights"), isAbsolute_);
    scored_ = columns.size();
    for (size_t column = 0; column < units.columns.size(); ++column) {
        if (const double limit = setup.meanLimits[units.variableOfColumn[column]]; std::isfinite(limit)) {
            constexpr double rounding = 1e-9;
            columns.push_back(units.columns[column]);
            limits_.push_back(limit * (1 + rounding) + rounding * 1e-3);
        }
    }
    width_ = columns.size() + 1;
    for (size_t unit = 0; unit < units.order.size(); ++unit) {
        rows_.push_back(1);
        for (const Numbers& column : columns) {
            rows_.push_back(column[unit]);
        }
    }
}

double BalanceScore::of(const double* firstPart, const double* secondPart) const {
    double score = 0;
    for (size_t one = 0; one < (arms_ - 1) * width_; one += width_) {
        for (size_t other = one + width_; other < arms_ * width_; other += width_) {
            const double oneSize = firstPart[one] + secondPart[one];
            const double otherSize = firstPart[other] + secondPart[other];
            const double sizes = oneSize * otherSize;
            // The difference in means, times both sizes, which saves a division per column.
            const auto gapIn = [&](size_t column) {
                return (firstPart[one + column] + secondPart[one + column]) * otherSize -
                       (firstPart[other + column] + secondPart[other + column]) * oneSize;
            };
            for (size_t limited = 0; limited < limits_.size(); ++limited) {
                if (std::abs(gapIn(1 + scored_ + limited)) > limits_[limited] * sizes) {
                    return HUGE_VAL;
                }
            }
            double sum = 0;
            for (size_t column = 1; column <= scored_; ++column) {
                const double gap = gapIn(column);
                sum += isAbsolute_ ? std::abs(gap) : gap * gap;
            }
            if (sizes == 0) {
                return HUGE_VAL;
            }
            score += sum / (isAbsolute_ ? sizes : sizes * (isMahalanobis_ ? oneSize + otherSize : sizes));
        }
    }
    return score;
}

double BalanceScore::of(std::span<const Arm> arms) const {
    Numbers sums(2 * arms_ * width_); // Its second half stays 0.
    for (size_t unit = 0; unit < arms.size(); ++unit) {
        add(unit, arms[unit], sums);
    }
    return of(sums.data(), &sums[arms_ * width_]);
}

Candidates::Candidates(const Strata& strata, Ratio ratio)
    : stratumOf_(strata.ofPatient), ratio_(std::move(ratio)), sizes_(strata.count) {
    for (const std::uint32_t stratum : stratumOf_) {
        ++sizes_[stratum];
    }
    const size_t arms = ratio_.size();
    std::map<std::vector<int>, double> byTotals{{std::vector<int>(arms), 1}};
    for (const int size : sizes_) {
        std::vector<Split>& splits = splits_.emplace_back();
        double ways = 0;
        for (unsigned roundedUp = 0; roundedUp < 1U << arms; ++roundedUp) {
            std::vector<int> counts;
            double logWays = logGamma(size + 1);
            for (size_t arm = 0; arm < arms; ++arm) {
                counts.push_back(size * ratio_[arm] / ratioSum(ratio_) + static_cast<int>((roundedUp >> arm) & 1U));
                logWays -= logGamma(counts.back() + 1);
            }
            if (isNearRatio(counts, size)) {
                constexpr double largestLog = 700; // The few splits of so large a stratum are nearly equally likely.
                splits.push_back({counts, std::round(std::exp(std::min(logWays, largestLog)))});
                ways += splits.back().chance;
            }
        }
        std::map<std::vector<int>, double> longer;
        for (Split& split : splits) {
            for (const auto& [earlier, earlierWays] : byTotals) {
                std::vector<int> totals = earlier;
                std::ranges::transform(totals, split.counts, totals.begin(), std::plus());
                longer[totals] += earlierWays * split.chance;
            }
            split.chance /= ways;
        }
        byTotals = std::move(longer);
    }
    for (const auto& [totals, ways] : byTotals) {
        count_ += isNearRatio(totals, static_cast<int>(stratumOf_.size())) ? ways : 0;
    }
}

bool Candidates::isNearRatio(std::span<const int> counts, int units) const {
    const int round = ratioSum(ratio_);
    for (size_t arm = 0; arm < counts.size(); ++arm) {
        if (std::abs(counts[arm] * round - units * ratio_[arm]) >= round) {
            return false;
        }
    }
    return std::accumulate(counts.begin(), counts.end(), 0) == units;
}

bool Candidates::fits(std::span<const int> counts) const {
    const size_t arms = ratio_.size();
    std::array<int, mostConstrainedArms> totals{};
    for (size_t stratum = 0; stratum < sizes_.size(); ++stratum) {
        const std::span<const int> own = counts.subspan(stratum * arms, arms);
        if (!isNearRatio(own, sizes_[stratum])) {
            return false;
        }
        std::ranges::transform(own, totals, totals.begin(), std::plus());
    }
    return isNearRatio(std::span(totals).first(arms), static_cast<int>(stratumOf_.size()));
}

bool Candidates::holds(std::span<const Arm> arms) const {
    std::vector<int> counts(sizes_.size() * ratio_.size());
    for (size_t unit = 0; unit < arms.size(); ++unit) {
        ++counts[stratumOf_[unit] * ratio_.size() + arms[unit]];
    }
    return fits(counts);
}

void Candidates::draw(RandomStream& stream, std::span<Arm> arms) const {
    std::array<int, mostConstrainedArms> totals{};
    do {
        totals = {};
        auto next = arms.begin();
        for (const std::vector<Split>& splits : splits_) {
            size_t picked = 0;
            for (double left = stream.coarseUniform(); picked + 1 < splits.size() && left > splits[picked].chance;
                 ++picked) {
                left -= splits[picked].chance;
            }
            for (size_t arm = 0; arm < ratio_.size(); ++arm) {
                next = std::fill_n(next, splits[picked].counts[arm], static_cast<Arm>(arm));
                totals[arm] += splits[picked].counts[arm];
            }
        }
    } while (!isNearRatio(std::span(totals).first(ratio_.size()), static_cast<int>(arms.size())));
    size_t first = 0;
    for (const int size : sizes_) {
        for (auto left = static_cast<std::uint64_t>(size); left > 1; --left) {
            std::swap(arms[first + left - 1], arms[first + ((stream.bits() * left) >> 32U)]);
        }
        first += static_cast<size_t>(size);
    }
}

bool CandidateList::canList(size_t units, size_t arms) {
    constexpr double mostPerHalf = 70'000;
    return std::pow(arms, units - units / 2) <= mostPerHalf;
}

CandidateList::Half CandidateList::halfOf(size_t begin, size_t end, const Strata& strata, const BalanceScore& score) {
    const size_t arms = score.arms();
    Half half{end - begin};
    const auto allocations = static_cast<std::uint32_t>(std::lround(std::pow(arms, half.units)));
    half.sums.resize(allocations * arms * score.width());
    for (std::uint32_t number = 0; number < allocations; ++number) {
        std::vector<int> counts(strata.count * arms);
        size_t digits = number;
        for (size_t unit = begin; unit < end; ++unit, digits /= arms) {
            const Arm arm = half.arms.emplace_back(static_cast<Arm>(digits % arms));
            score.add(unit, arm, std::span(half.sums).subspan(number * arms * score.width()));
            ++counts[strata.ofPatient[unit] * arms + arm];
        }
        half.byCounts[counts].push_back(number);
    }
    return half;
}

CandidateList::CandidateList(const Strata& strata, const Candidates& candidates, const BalanceScore& score)
    : first_(halfOf(0, strata.ofPatient.size() / 2, strata, score)),
      second_(halfOf(first_.units, strata.ofPatient.size(), strata, score)) {
    std::vector<int> counts(strata.count * score.arms());
    for (const auto& [firstCounts, firstGroup] : first_.byCounts) {
        for (const auto& [secondCounts, secondGroup] : second_.byCounts) {
            std::ranges::transform(firstCounts, secondCounts, counts.begin(), std::plus());
            if (candidates.fits(counts)) {
                fittingGroups_.emplace_back(&firstGroup, &secondGroup);
            }
        }
    }
}

} // namespace evenhand
