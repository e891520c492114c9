#include "core/base/distributions.h"
#include "core/base/standardizing.h"
#include "core/measures/balance.h"
#include "core/population/recruitment.h"
#include "tests/core/allocation/sequences.h"
#include "tests/support/support.h"
#include <numeric>
#include <set>

namespace evenhand {
namespace {

Patients patientsInThreeCentres(size_t n, std::uint64_t trial) {
    return recruitFromModel({.factors = {{"a", {"0", "1"}, {1, 1}},
                                         {"b", {"0", "1", "2"}, {3, 2, 1}},
                                         {"centre", {"0", "1", "2"}, {1, 1, 1}}},
                             .covariates = {{"x", 1950, 12}}})(9, trial, n);
}

const Names factorsWithCentre{"a", "b", "centre"};

/// Allocates at random, and calls `check(earlier arms, the experimental arm's chance)` before each patient.
template <typename Check>
void followAllocation(const Design& design, const Patients& patients, std::uint64_t trial, Check check) {
    const auto procedure =
        procedureFor(design, {1, 1}, static_cast<int>(patients.size()), factorsWithCentre).start(patients);
    RandomStream stream({4, "followed"}, trial);
    Arms arms;
    while (arms.size() < patients.size()) {
        check(arms, procedure->options(arms.size())[1].probability);
        arms.push_back(assign(*procedure, arms.size(), stream.uniform()));
    }
}

/// The vote of a factor, from the whole table of observed and expected counts.
int textbookVote(const FactorColumn& factor, const Arms& arms, double alpha) {
    std::map<Level, std::array<double, 2>> table;
    std::array<double, 2> totals{};
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        ++table[factor.levels[patient]][arms[patient]];
        ++totals[arms[patient]];
    }
    const auto excessOf = [&](const std::array<double, 2>& row, size_t arm) {
        return row[arm] - (row[0] + row[1]) * totals[arm] / static_cast<double>(arms.size());
    };
    double chiSquared = 0;
    for (const auto& [level, row] : table) {
        for (const size_t arm : {0U, 1U}) {
            chiSquared += std::pow(excessOf(row, arm), 2) / (row[arm] - excessOf(row, arm));
        }
    }
    const bool votes = table.size() > 1 && chiSquaredTail(chiSquared, static_cast<double>(table.size() - 1)) < alpha;
    const double excess = excessOf(table[factor.levels[arms.size()]], 1);
    return !votes || std::abs(excess) < 1e-9 ? 0 : (excess < 0 ? 1 : -1);
}

int textbookVote(const Numbers& values, const Arms& arms, double alpha) {
    std::array<Numbers, 2> byArm;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        byArm[arms[patient]].push_back(values[patient]);
    }
    const Spread control = meanAndSdOf(byArm[0]);
    const Spread treated = meanAndSdOf(byArm[1]);
    const auto n0 = static_cast<double>(byArm[0].size());
    const auto n1 = static_cast<double>(byArm[1].size());
    const double pooled = ((n0 - 1) * control.sd * control.sd + (n1 - 1) * treated.sd * treated.sd) / (n0 + n1 - 2);
    const double t = (treated.mean - control.mean) / std::sqrt(pooled * (1 / n0 + 1 / n1));
    const double value = values[arms.size()];
    if (2 * tCdf(-std::abs(t), n0 + n1 - 2) >= alpha || (value - control.mean) * (value - treated.mean) <= 0) {
        return 0;
    }
    return (value > control.mean) == (treated.mean < control.mean) ? 1 : -1;
}

} // namespace

class MulticentreProceduresTest : public QObject {
    Q_OBJECT

private slots:
    void dynamicBalancingObeysTheFirstLimitThatIsReached() {
        const Design design{
            .method = "dynamic_balancing", .factors = {"centre", "a"}, .parameters = {{"limits", Numbers{3, 2, 1}}}};
        const Patients patients = patientsInThreeCentres(400, 0);
        std::set<size_t> deciding;
        followAllocation(design, patients, 0, [&](const Arms& arms, double chance) {
            std::array<int, 3> leads{};
            for (size_t earlier = 0; earlier < arms.size(); ++earlier) {
                const auto shares = [&](size_t factor) {
                    return patients.factors[factor].levels[earlier] == patients.factors[factor].levels[arms.size()];
                };
                const int step = arms[earlier] == 1 ? 1 : -1;
                leads = {leads[0] + (shares(2) ? step : 0), leads[1] + (shares(0) ? step : 0), leads[2] + step};
            }
            size_t first = 0;
            while (first < 3 && std::abs(leads[first]) < 3 - static_cast<int>(first)) {
                ++first;
            }
            deciding.insert(first);
            QCOMPARE(chance, first == 3 ? 0.5 : (leads[first] < 0 ? 1.0 : 0.0));
        });
        QCOMPARE(deciding.size(), 4U);
    }

    void dynamicBalancingWithNoFactorIsTheBigStick() {
        const Patients patients = alikePatients(8);
        QVERIFY(
            allSequences(procedureFor({.method = "dynamic_balancing"}, {1, 1}, 8), patients) ==
            allSequences(procedureFor({.method = "big_stick", .parameters = {{"limit", 2.0}}}, {1, 1}, 8), patients));
    }

    void minimalSufficientBalanceVotesAsTheTestsSay() {
        const Design design{.method = "minimal_sufficient_balance", .factors = {"a", "b"}, .covariates = {"x"}};
        std::set<double> chances;
        for (std::uint64_t trial = 0; trial < 20; ++trial) {
            const Patients patients = patientsInThreeCentres(80, trial);
            followAllocation(design, patients, trial, [&](const Arms& arms, double chance) {
                const int votes = arms.size() < 20 ? 0
                                                   : textbookVote(patients.factors[0], arms, 0.3) +
                                                         textbookVote(patients.factors[1], arms, 0.3) +
                                                         textbookVote(patients.covariates[0], arms, 0.3);
                VERIFY_NEAR(chance, votes == 0 ? 0.5 : (votes > 0 ? 0.7 : 0.3), 1e-12);
                chances.insert(chance);
            });
        }
        QCOMPARE(chances.size(), 3U);
    }

    /// Each centre's patients get the chances that they would get in a trial of their own.
    void withinRunsEachCentreSeparately() {
        for (const Method& method : methods()) {
            if (method.factorUse != FactorUse::Margins) {
                continue;
            }
            const Design alone{.method = method.key, .factors = {"a", "b"}};
            const Design within{.method = method.key, .factors = {"a", "centre", "b"}, .within = {"centre"}};
            const Patients patients = patientsInThreeCentres(120, 1);
            const std::vector<Level>& centres = patients.factors[2].levels;
            followAllocation(within, patients, 1, [&](const Arms& arms, double chance) {
                Indices members = firstIndices(arms.size() + 1);
                std::erase_if(members, [&](size_t patient) { return centres[patient] != centres[arms.size()]; });
                const Patients own = patients.subset(members);
                members.pop_back();
                const Arms earlier = valuesAt(arms, members);
                VERIFY_NEAR(chance,
                            probabilitiesAfter(procedureFor(alone, {1, 1}, 120, factorsWithCentre), own,
                                               {earlier.begin(), earlier.end()})[1],
                            1e-9);
            });
        }
    }

    void theBrickTunnelKeepsTheRatioAtEveryPatient() {
        constexpr size_t n = 12;
        for (const Ratio& ratio : std::vector<Ratio>{{1, 1}, {1, 2}, {2, 3}, {5, 2}, {7, 10}}) {
            const double share = ratio[1] / static_cast<double>(ratioSum(ratio));
            Numbers chances(n, 0);
            for (const auto& [arms, probability] :
                 allSequences(procedureFor({.method = "brick_tunnel"}, ratio, n), alikePatients(n))) {
                double treated = 0;
                for (size_t patient = 0; patient < n; ++patient) {
                    chances[patient] += probability * arms[patient];
                    treated += arms[patient];
                    QVERIFY(std::abs(treated - share * static_cast<double>(patient + 1)) < 1 - 1e-9);
                }
            }
            for (const double chance : chances) {
                VERIFY_NEAR(chance, share, 1e-12);
            }
        }
        VERIFY_CONTAINS(errorOf([] {
                            procedureFor({.method = "brick_tunnel"}, {1, 1, 1}, 9);
                        }),
                        "Needs two arms. With 3 arms, use");
    }

    void theDoublyAdaptiveCoinFollowsItsFormula() {
        const Allocator design = procedureFor({.method = "doubly_adaptive"}, {1, 1, 2}, 9);
        QCOMPARE(probabilitiesAfter(design, alikePatients(9), {0, 0, 2}), (Numbers{0.25, 0.25, 0.5}));
        // With the counts 2, 1 and 1, the weights are ¼(1/2)², ¼(1/1)² and ½(2/1)².
        const Numbers chances = probabilitiesAfter(design, alikePatients(9), {0, 0, 1, 2});
        VERIFY_NEAR(chances[0], 1.0 / 37, 1e-15);
        VERIFY_NEAR(chances[2], 32.0 / 37, 1e-15);
    }

    /// A search over a fine grid of chances finds none that meets the limit and is nearer to the ratio.
    void maximumEntropyIsTheNearestThatMeetsItsLimit() {
        const Numbers shares{0.25, 0.25, 0.5};
        const auto divergenceOf = [&shares](const Numbers& chances) {
            return std::inner_product(chances.begin(), chances.end(), shares.begin(), 0.0, std::plus(),
                                      [](double chance, double share) { return chance * std::log(chance / share); });
        };
        // After the counts 2, 0 and 1, the targets are 1, 1 and 2.
        const Numbers distances{std::sqrt(6), std::sqrt(2), std::sqrt(2)};
        const Numbers later{std::sqrt(1.75 * 1.75 + 0.25 * 0.25 + 1.5 * 1.5),
                            std::sqrt(0.75 * 0.75 + 0.75 * 0.75 + 1.5 * 1.5),
                            std::sqrt(0.75 * 0.75 + 0.25 * 0.25 + 0.5 * 0.5)};
        for (const auto& [drawn, distance] :
             {std::pair(std::vector<size_t>{0, 0, 2}, distances), std::pair(std::vector<size_t>{0, 0, 2, 1}, later)}) {
            const auto meanOf = [&weights = distance](const Numbers& chances) {
                return std::inner_product(chances.begin(), chances.end(), weights.begin(), 0.0);
            };
            const double limit = 0.6 * std::ranges::min(distance) + 0.4 * meanOf(shares);
            const Numbers chances = probabilitiesAfter(
                procedureFor({.method = "maximum_entropy", .parameters = {{"eta", 0.6}}}, {1, 1, 2}, 9),
                alikePatients(9), drawn);
            VERIFY_NEAR(meanOf(chances), limit, 1e-12);
            for (int first = 1; first < 200; ++first) {
                for (int second = 1; first + second < 200; ++second) {
                    const Numbers other{first / 200.0, second / 200.0, (200 - first - second) / 200.0};
                    QVERIFY(meanOf(other) > limit || divergenceOf(other) >= divergenceOf(chances) - 1e-12);
                }
            }
        }
        // For two equal arms it is Efron's coin with p = (1 + η)/2.
        QCOMPARE(probabilitiesAfter(procedureFor({.method = "maximum_entropy"}, {1, 1}, 9), alikePatients(9), {1}),
                 (Numbers{0.75, 0.25}));
    }

    void dropTheLoserAgreesWithDrawingBalls() {
        constexpr size_t n = 4;
        const auto trials = static_cast<size_t>(scaledForRun(60'000));
        std::map<Arms, double> counts;
        RandomStream stream({2, "balls"}, 0);
        for (size_t trial = 0; trial < trials; ++trial) {
            std::array<size_t, 2> balls{1, 2};
            Arms arms;
            while (arms.size() < n) {
                if (const size_t ball = stream.below(balls[0] + balls[1] + 1); ball == 0) {
                    balls = {balls[0] + 2, balls[1] + 4};
                } else {
                    arms.push_back(ball <= balls[0] ? 0 : 1);
                    --balls[arms.back()];
                }
            }
            ++counts[arms];
        }
        const auto sequences = allSequences(procedureFor({.method = "drop_the_loser"}, {1, 2}, n), alikePatients(n));
        QCOMPARE(sequences.size(), 16U);
        for (const auto& [arms, probability] : sequences) {
            VERIFY_NEAR(counts[arms] / trials, probability, allowedErrors * std::sqrt(probability / trials));
        }
    }
};

EVENHAND_TEST(MulticentreProceduresTest)

} // namespace evenhand

#include "multicentre_procedures_test.moc"
