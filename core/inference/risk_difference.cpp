#include "core/inference/catalogue.h"
#include "core/inference/score_tests.h"
#include "core/inference/two_by_two.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace evenhand {
namespace {

/// The weighted sum of the strata's differences, less those of the null hypothesis, and each arm's part of its
/// variance.
struct DifferenceScore {
    double sum = 0;
    std::array<double, 2> variances{};

    DifferenceScore(const std::vector<TwoByTwo>& tables, double difference) {
        for (const TwoByTwo& table : tables) {
            const double control = table.likeliestControlRate(difference);
            const double scale = table.weight() * table.weight() * table.size() / (table.size() - 1);
            sum += table.weight() * (table.rate(1) - table.rate(0) - difference);
            variances[0] += scale * table.varianceOf(0, control);
            variances[1] += scale * table.varianceOf(1, control + difference);
        }
    }

    double variance() const { return variances[0] + variances[1]; }
    double z() const { return variance() > 0 ? sum / std::sqrt(variance()) : 0; }
};

class RiskDifference final : public Test {
public:
    RiskDifference(const TrialData& data, const AnalysisSetup& setup)
        : strata_(data.patients().strata(setup.strata)), responses_(data.outcomes().response),
          nullValue_(setup.nullValue()) {}

    TestResult apply(const Allocation& allocation) const override {
        std::vector<TwoByTwo> tables = tablesOf(strata_, allocation.arms, responses_);
        if (tables.empty()) {
            return {};
        }
        double weights = 0;
        double waldVariance = 0;
        for (const TwoByTwo& table : tables) {
            weights += table.weight();
            waldVariance += table.weight() * table.weight() *
                            (table.varianceOf(0, table.rate(0)) + table.varianceOf(1, table.rate(1)));
        }
        const DifferenceScore score(tables, 0);
        const DifferenceScore underNull(tables, nullValue_);
        return {.informative = score.variance() > 0,
                .statistic = score.z(),
                .estimate = score.sum / weights,
                .standardError = std::sqrt(waldVariance) / weights,
                .statisticAt =
                    [tables = std::move(tables)](double difference) { return DifferenceScore(tables, difference).z(); },
                .controlShare = underNull.variances[0] / underNull.variance()};
    }

    // With no margin, the statistic is that of Cochran, Mantel and Haenszel.
    std::optional<ScoreForm> scoreForm() const override { return mantelHaenszelTest(strata_, responses_)->scoreForm(); }
    std::optional<SumForm> sumForm() const override { return mantelHaenszelTest(strata_, responses_)->sumForm(); }
    std::optional<SumForm> pairForm(size_t arm) const override {
        return mantelHaenszelTest(strata_, responses_)->pairForm(arm);
    }

private:
    const Strata& strata_;
    const Numbers& responses_;
    double nullValue_;
};

} // namespace

TestKind riskDifferenceKind() {
    return {
        .key = "risk_difference",
        .name = "Risk difference",
        .abbreviation = "RD",
        .help =
            "The score test and interval of Miettinen and Nurminen (1985) for the difference between the arms' rates.",
        .estimates = true,
        .comparesMeans = true,
        .takesMargin = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            if (setup.isGlobal()) {
                return entryOf(testKinds(), setup.outcome->tests.stratified).bind(data, setup);
            }
            return std::make_unique<RiskDifference>(data, setup);
        },
    };
}

} // namespace evenhand
