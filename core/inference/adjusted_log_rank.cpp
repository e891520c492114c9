#include "core/inference/adjustment.h"
#include "core/regression/scores.h"

#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

/// The log-rank test's score and variance, and each patient's part of the score.
struct DerivedOutcomes {
    double score = 0;
    double variance = 0;
    Numbers ofPatient;

    DerivedOutcomes(const RiskSets& riskSets, const std::vector<TimeGroup>& groups, const Arms& arms)
        : ofPatient(arms.size()) {
        Numbers treatedShares(groups.size());
        double treatedAtRisk = 0;
        for (size_t g = 0; g < groups.size(); ++g) {
            treatedAtRisk = groups[g].opensStratum() ? 0 : treatedAtRisk;
            for (std::uint32_t i = groups[g].begin; i < groups[g].end; ++i) {
                treatedAtRisk += arms[riskSets.order[i]];
            }
            treatedShares[g] = treatedAtRisk / groups[g].atRisk;
        }
        std::array<double, 2> expected{}; // Per arm, summed from the stratum's earliest time on.
        for (size_t g = groups.size(); g-- > 0;) {
            const TimeGroup& group = groups[g];
            const std::array otherShare{treatedShares[g], 1 - treatedShares[g]};
            if (group.events > 0) {
                const double hazard = group.events / static_cast<double>(group.atRisk);
                expected = {expected[0] + otherShare[0] * hazard, expected[1] + otherShare[1] * hazard};
                variance += group.events * otherShare[0] * otherShare[1] * (group.atRisk - group.events) /
                            std::max(group.atRisk - 1, 1U);
            }
            for (std::uint32_t i = group.begin; i < group.end; ++i) {
                const Arm arm = arms[riskSets.order[i]];
                const double derived = ofPatient[riskSets.order[i]] =
                    otherShare[arm] * riskSets.event[i] - expected[arm];
                score += (2 * arm - 1) * derived;
            }
            if (group.opensStratum()) {
                expected = {};
            }
        }
    }
};

/// The covariate-adjusted log-rank test of Ye, Shao and Yi (2024).
class AdjustedLogRank final : public Test {
public:
    AdjustedLogRank(const TrialData& data, const AnalysisSetup& setup)
        : data_(data), setup_(setup), strata_(data.patients().strata(setup.strata)),
          riskSets_(data.riskSets(setup.strata)), groups_(riskSets_.timeGroups()), stratumSizes_(strata_.count, 0) {
        for (const std::uint32_t stratum : strata_.ofPatient) {
            ++stratumSizes_[stratum];
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        const Arms& arms = allocation.arms;
        const DerivedOutcomes derived(riskSets_, groups_, arms);
        const ModelTerms terms = Adjustment(data_, setup_, allocation).covariates;
        const std::array<Numbers, 2> slopes = slopesInEachArm(terms, derived.ofPatient, arms);
        const std::array fitted{centredWithin(strata_, terms.times(slopes[0])),
                                centredWithin(strata_, terms.times(slopes[1]))};

        double score = derived.score;
        double explained = 0;
        double treated = 0;
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            score -= (2 * arms[patient] - 1) * fitted[arms[patient]][patient];
            const double both = fitted[0][patient] + fitted[1][patient];
            const double size = stratumSizes_[strata_.ofPatient[patient]];
            explained += both * both * size / std::max(size - 1, 1.0);
            treated += arms[patient];
        }
        const double share = treated / static_cast<double>(arms.size());
        return resultOfScores({score}, {derived.variance - share * (1 - share) * explained});
    }

private:
    /// The regression of the derived outcomes on the terms, with an intercept for each stratum.
    std::array<Numbers, 2> slopesInEachArm(const ModelTerms& terms, const Numbers& derived, const Arms& arms) const {
        Strata cells{2 * strata_.count, strata_.ofPatient};
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            cells.ofPatient[patient] = 2 * cells.ofPatient[patient] + arms[patient];
        }
        const size_t count = terms.terms();
        const Indices byArm = sortedByKey(firstIndices(arms.size()), arms, 2);
        std::vector<Numbers> columns;
        columns.reserve(count);
        for (size_t term = 0; term < count; ++term) {
            columns.push_back(valuesAt(centredWithin(cells, terms.term(term)), byArm));
        }
        const Numbers outcomes = valuesAt(derived, byArm);
        const std::array starts{std::ptrdiff_t{0}, std::ranges::count(arms, 0), std::ssize(arms)};
        std::array<Numbers, 2> slopes;
        for (size_t arm = 0; arm < 2; ++arm) {
            const auto product = [&](const Numbers& one, const Numbers& other) {
                return std::inner_product(one.begin() + starts[arm], one.begin() + starts[arm + 1],
                                          other.begin() + starts[arm], 0.0);
            };
            Numbers products(count * count);
            Numbers withOutcomes(count);
            for (size_t row = 0; row < count; ++row) {
                withOutcomes[row] = product(columns[row], outcomes);
                for (size_t column = 0; column <= row; ++column) {
                    products[row * count + column] = products[column * count + row] =
                        product(columns[row], columns[column]);
                }
            }
            slopes[arm] = leastSquaresSlopes(products, withOutcomes, static_cast<double>(arms.size()));
        }
        return slopes;
    }

    const TrialData& data_;
    const AnalysisSetup& setup_;
    const Strata& strata_;
    const RiskSets& riskSets_;
    std::vector<TimeGroup> groups_;
    Numbers stratumSizes_;
};

} // namespace

TestKind adjustedLogRankKind() {
    return {
        .key = "adjusted_logrank",
        .name = "Adjusted log-rank",
        .abbreviation = "ALR",
        .help = "The log-rank test with the variation that the covariates explain taken out. It still compares the "
                "arms' overall survival curves (Ye, Shao and Yi 2024).",
        .takesCovariates = true,
        .takesBlocks = false,
        .hasGlobalTest = false,
        .usesRanks = true,
        .isSkewedByUnequalRatio = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<AdjustedLogRank>(data, setup);
        },
    };
}

} // namespace evenhand
