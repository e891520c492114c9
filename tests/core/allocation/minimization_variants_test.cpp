#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/keyed.h"
#include "core/tasks/search/settings.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// The second arm's probability for each patient, who all have one level of the first factor. `sites` is the second.
Numbers chancesUnder(const Design& design, const Ratio& ratio, const std::string& options,
                     const std::string& sites = {}) {
    const std::string alike(options.size(), '0');
    const Patients patients = patientsWith({digitsIn(alike), digitsIn(sites.empty() ? alike : sites)});
    const auto procedure = methodOf(design).prepare(setupOf(design, {ratio}, {"f", "site"})).start(patients);
    Numbers found;
    Numbers chances(ratio.size());
    for (const Level option : digitsIn(options)) {
        findChancesOfArms(procedure->options(found.size()), chances);
        procedure->record(found.size(), option);
        found.push_back(std::round(1000 * chances[1]) / 1000);
    }
    return found;
}

} // namespace

class MinimizationVariantsTest : public QObject {
    Q_OBJECT

private slots:
    void scaledCountsAreDividedByTheRatio() {
        Design design{
            .method = "minimization", .factors = {"f"}, .parameters = {{"unequal", std::string("scaled_counts")}}};
        // The scores before each patient are 0:0, 1:0, 1:½, 1:1 and 1:1½.
        QCOMPARE(chancesUnder(design, {1, 2}, "01110"), Numbers({0.5, 0.8, 0.8, 0.5, 0.2}));
        // The ranges if assigned are 1 and ½, then ½ and 1, and then 1½ and 0.
        design.parameters["measure"] = std::string("range");
        QCOMPARE(chancesUnder(design, {1, 2}, "101"), Numbers({0.8, 0.2, 0.8}));
    }

    void theBurnInIsSimpleAndCountsLater() {
        Design design{.method = "minimization", .factors = {"f"}, .parameters = {{"burn_in", 2.0}}};
        QCOMPARE(chancesUnder(design, {1, 1}, "0011"), Numbers({0.5, 0.5, 0.8, 0.8}));
        QCOMPARE(chancesUnder(design, {1, 2}, "120"), Numbers({0.667, 0.667, 0.2}));
        design.within = {"site"};
        QCOMPARE(chancesUnder(design, {1, 1}, "000000", "001011"), Numbers({0.5, 0.5, 0.5, 0.8, 0.5, 0.8}));
        design.parameters["unequal"] = std::string("scaled_counts");
        QCOMPARE(chancesUnder(design, {1, 2}, "000"), Numbers({0.667, 0.667, 0.8}));
    }

    void aSweepOfTheBurnInLeavesOtherMinimizationsAlone() {
        Study study =
            studyFrom(R"({'population': {'factors': [{'name': 'f', 'levels': ['a', 'b']}]}, 'scenarios': [{'n': 60}],
            'designs': [{'name': 'plain', 'method': 'minimization', 'factors': ['f'], 'burn_in': 0},
                        {'name': 'late', 'method': 'minimization', 'factors': ['f'], 'burn_in': 5},
                        {'name': 'msb', 'method': 'minimal_sufficient_balance', 'factors': ['f']}]})");
        const std::vector<Setting> settings = settingsOf(study, study.scenarios.front());
        entryOf(settings, "burn_in").set(study, 30);
        QVERIFY(numberParameterOf(study.designs[0], "burn_in") == 0.0);
        QVERIFY(numberParameterOf(study.designs[1], "burn_in") == 30.0 &&
                numberParameterOf(study.designs[2], "burn_in") == 30.0);
    }

    void pIsAlsoGivenAsACoinsShare() {
        Design design{.method = "minimization", .parameters = {{"p", 0.9}}};
        VERIFY_NEAR(*coinShareOf(design, {1, 1}), 0.2, 1e-12);
        VERIFY_NEAR(*coinShareOf(design, {1, 2}), 0.15, 1e-12);
        design.parameters["unequal"] = std::string("scaled_counts");
        VERIFY_NEAR(*coinShareOf(design, {1, 2}), 0.2, 1e-12);
    }

    void scaledCountsGetAdviceAtAnUnequalRatio() {
        Study study =
            studyFrom(R"({'population': {'factors': [{'name': 'f', 'levels': ['a', 'b']}]}, 'scenarios': [{'n': 60}],
            'designs': [{'method': 'minimization', 'factors': ['f'], 'unequal': 'scaled_counts'}]})");
        QVERIFY(!adviceOn(study).contains("Scaled counts") && !adviceOn(study).contains("burn-in"));
        study.scenarios.front().ratio = {1, 2};
        VERIFY_CONTAINS(adviceOn(study), "Scaled counts do not keep the ratio");
    }
};

EVENHAND_TEST(MinimizationVariantsTest)

} // namespace evenhand

#include "minimization_variants_test.moc"
