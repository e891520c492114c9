#include "core/inference/catalogue.h"
#include "core/inference/score_tests.h"
#include "core/inference/two_by_two.h"

#include <algorithm>
#include <numeric>

namespace evenhand {

namespace {

/// The distribution of a count, over the values from `lowest` up whose probabilities do not round to 0.
struct CountDistribution {
    int lowest = 0;
    Numbers probabilities{1};
};

/// Of the experimental arm's responses, given the table's margins. It works outwards from the mode.
CountDistribution hypergeometricOf(const TwoByTwo& table) {
    constexpr double negligible = 1e-300;
    const double responses = table.responses[0] + table.responses[1];
    const auto ratioToNext = [&](double count) {
        return (responses - count) * (table.patients[1] - count) /
               ((count + 1) * (table.patients[0] - responses + count + 1));
    };
    const auto fewest = static_cast<int>(std::max(0.0, responses - table.patients[0]));
    const auto most = static_cast<int>(std::min(responses, table.patients[1]));
    const auto mode = static_cast<int>((responses + 1) * (table.patients[1] + 1) / (table.size() + 2));

    CountDistribution distribution{mode};
    Numbers& weights = distribution.probabilities;
    while (distribution.lowest > fewest && weights.back() > negligible) {
        --distribution.lowest;
        weights.push_back(weights.back() / ratioToNext(distribution.lowest));
    }
    std::ranges::reverse(weights);
    for (int count = mode; count < most && weights.back() > negligible; ++count) {
        weights.push_back(weights.back() * ratioToNext(count));
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) {
        weight /= total;
    }
    return distribution;
}

CountDistribution distributionOfSum(const CountDistribution& first, const CountDistribution& second) {
    CountDistribution sum{first.lowest + second.lowest,
                          Numbers(first.probabilities.size() + second.probabilities.size() - 1, 0)};
    for (size_t i = 0; i < first.probabilities.size(); ++i) {
        for (size_t j = 0; j < second.probabilities.size(); ++j) {
            sum.probabilities[i + j] += first.probabilities[i] * second.probabilities[j];
        }
    }
    return sum;
}

ExactPValues pValuesOf(const CountDistribution& distribution, int observed) {
    // Tables that are equally likely must count, although rounding may tell them apart.
    constexpr double tolerance = 1 + 1e-7;
    const Numbers& probabilities = distribution.probabilities;
    const int position = observed - distribution.lowest;
    const bool isListed = position >= 0 && position < std::ssize(probabilities);
    const double ofObserved = isListed ? probabilities[static_cast<size_t>(position)] : 0;
    ExactPValues sums;
    int count = distribution.lowest;
    for (const double probability : probabilities) {
        sums.lower += count <= observed ? probability : 0;
        sums.upper += count >= observed ? probability : 0;
        sums.twoSided += probability <= tolerance * ofObserved ? probability : 0;
        ++count;
    }
    return {std::min(sums.lower, 1.0), std::min(sums.upper, 1.0), std::min(sums.twoSided, 1.0)};
}

/// Its statistic is the z of Cochran, Mantel and Haenszel. The p-values do not use it.
class ExactTest final : public Test {
public:
    ExactTest(const TrialData& data, const AnalysisSetup& setup)
        : strata_(data.patients().strata(setup.strata)), responses_(data.outcomes().response),
          scoreTest_(mantelHaenszelTest(strata_, responses_)) {}

    TestResult apply(const Allocation& allocation) const override {
        CountDistribution ofAllStrata;
        int observed = 0;
        for (const TwoByTwo& table : tablesOf(strata_, allocation.arms, responses_)) {
            ofAllStrata = distributionOfSum(ofAllStrata, hypergeometricOf(table));
            observed += static_cast<int>(table.responses[1]);
        }
        TestResult result = scoreTest_->apply(allocation);
        result.exact = pValuesOf(ofAllStrata, observed);
        return result;
    }

private:
    const Strata& strata_;
    const Numbers& responses_;
    std::unique_ptr<Test> scoreTest_;
};

} // namespace

TestKind fisherKind() {
    return {
        .key = "fisher",
        .name = "Fisher's exact test",
        .abbreviation = "F",
        .help = "The exact conditional test of two arms' response rates, also with strata. It suits a small trial.",
        .hasGlobalTest = false,
        .isExact = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<ExactTest>(data, setup);
        },
    };
}

} // namespace evenhand
