#include "core/allocation/catalogue.h"
#include "core/base/descriptive.h"
#include "core/measures/balance.h"
#include "core/measures/guessing.h"
#include "core/measures/loss.h"
#include "core/simulation/contrast.h"
#include "core/study_file/examples.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Results allocationOnly(const std::string& designs, int n, int trials = scaledForRun(20'000)) {
    return resultsOf(
        studyFrom(fmt::format("{{'trials': {}, 'scenarios': [{{'n': {}}}], 'designs': [{}]}}", trials, n, designs)));
}

} // namespace

class MeasuresTest : public QObject {
    Q_OBJECT

private slots:
    void momentsMatchTheirDefinitions() {
        Moments moments;
        for (const double value : {2.0, 4.0, notANumber, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0}) {
            moments.add(value);
        }
        QCOMPARE(moments.mean().trials, 8U);
        QCOMPARE(moments.mean().value, 5.0);
        QCOMPARE(moments.mean().mcSe, std::sqrt(32.0 / 7 / 8));
        QCOMPARE(moments.standardDeviation().value, std::sqrt(32.0 / 7));
        // The squares about 3 are 1, 1, 1, 1, 4, 4, 16 and 36.
        QCOMPARE(moments.meanSquareAbout(3).value, 8.0);
        QCOMPARE(moments.meanSquareAbout(3).mcSe, std::sqrt(1076.0 / 7 / 8));
    }

    void theErrorOfAnSdAllowsForSkew() {
        // For the exponential it is √(2/n), twice what normal theory says.
        RandomStream stream({1, "test"}, 0);
        Moments moments;
        for (int i = 0; i < 1'000'000; ++i) {
            moments.add(stream.exponential());
        }
        VERIFY_NEAR(moments.standardDeviation().mcSe / std::sqrt(2e-6), 1, 0.04);
    }

    void sharesHaveBinomialErrorsAndWilsonIntervals() {
        QCOMPARE(shareOf(0.2, 400).mcSe, 0.02);
        VERIFY_NEAR(shareOf(0, 20).interval().upper, 0.1611252, 1e-7); // R: prop.test(0, 20, correct = FALSE)
    }

    void boxesMatchR() {
        const Box box = *boxOf({1, 2, 3, 4, 5, 6, 7, notANumber, 30});
        QCOMPARE((Numbers{box.lowerWhisker, box.lowerQuartile, box.median, box.upperQuartile, box.upperWhisker}),
                 (Numbers{1, 2.75, 4.5, 6.25, 7}));
        QCOMPARE(box.outliers, Numbers{30});
        QVERIFY(!boxOf({notANumber}));
    }

    void theParetoFrontKeepsTies() {
        QCOMPARE(paretoFront({{1, 5}, {2, 2}, {2, 3}, {5, 1}, {2, 2}, {notANumber, 0}}),
                 (std::vector<bool>{true, true, false, true, true, false}));
    }

    void imbalanceDividesByTheRatio() {
        QCOMPARE(imbalanceOf(std::vector{10, 23}, {1, 2}), 1.5);
        const Patients patients = patientsWith({{0, 0, 0, 1, 1}});
        QCOMPARE(largestImbalance(Arms{1, 1, 1, 0, 0}, patients.strata({0}), {1, 1}), 3.0);
        QCOMPARE(largestImbalance(Arms{1, 1, 1, 0, 0}, patients.strata({}), {1, 1}), 1.0);
    }

    void guessingBlocksMatchesBlackwellAndHodges() {
        // A block of 2m gives m − 1/2 + 2^(2m − 1)/C(2m, m) right guesses: 17/6 of 4.
        const Results results = allocationOnly("{'method': 'blocks', 'sizes': [4]}", 40);
        VERIFY_AGREES(results.value({}, measureRef("guess_counts")), 17.0 / 24);
        VERIFY_AGREES(results.value({}, measureRef("guess_informed")), 17.0 / 24);
        QCOMPARE(results.value({}, measureRef("imbalance")).value, 0.0);
    }

    void simpleRandomizationMatchesTheBinomial() {
        const Results results = allocationOnly("{'method': 'simple'}", 10);
        const double meanImbalance = 10 * 252.0 / 1024;
        VERIFY_AGREES(results.value({}, measureRef("imbalance")), meanImbalance);
        VERIFY_AGREES(results.value({}, measureRef("imbalance_sd")), std::sqrt(10 - meanImbalance * meanImbalance));
        VERIFY_AGREES(results.value({}, measureRef("guess_counts")), 0.5);
    }

    void lossMatchesLeastSquares() {
        const Patients patients =
            patientsWith({{0, 1, 0, 1, 2, 2, 0, 1, 1}, {0, 0, 1, 1, 0, 1, 1, 0, 1}, {0, 0, 3, 3, 0, 3, 3, 0, 3}});
        // R: sum(fitted(lm(arm ~ factor(a) + factor(b)))^2). The third factor repeats the second and has empty levels.
        VERIFY_NEAR(AtkinsonLoss(patients).of({1, 0, 0, 1, 1, 0, 1, 0, 1}, {1, 1}), 0.384615384615, 1e-7);
    }

    void marginsAndCentresAreCountedApart() {
        const Patients patients = patientsWith({{0, 0, 0, 2}, {0, 1, 1, 1}});
        const Arms arms{1, 1, 1, 0};
        QCOMPARE(marginalImbalance(arms, patients, {1, 1}).largest, 3.0);
        QCOMPARE(marginalImbalance(arms, patients, {1, 1}).mean, (3 + 1 + 1 + 1) / 4.0);
        QCOMPARE(countingScoreWithin(patients.strata({1}), arms, {1, 1}), 0.5 + 0.5 + 0 + 1);
    }

    void simpleRandomizationLosesOnePatientPerTerm() {
        Study study = loadExample("factorial");
        study.designs.resize(1);
        study.scenarios[0].ratio = {2, 1, 1, 1};
        VERIFY_AGREES(resultsOf(study).value({}, measureRef("loss")), 4);
    }

    void anIndependentCovariateHasANormalGap() {
        const Results results = resultsOf(
            studyFrom("{'trials': 20000, 'scenarios': [{'n': 50}], 'designs': [{'method': 'blocks', 'sizes': [2]}], "
                      "'hidden_covariates': {'streams': ['independent', 'random_walk'], 'gap': 0.4}}"));
        VERIFY_AGREES(results.value({}, measureRef("covariate_gap", 0)), 2 * normalCdf(-0.4 / std::sqrt(2.0 / 25)));
        // Each pair differs by one step of the walk.
        VERIFY_AGREES(results.value({}, measureRef("covariate_gap", 1)), 2 * normalCdf(-0.4 / std::sqrt(1.0 / 25)));
    }

    void theBigStickIsNearestTheOriginInSmallTrials() {
        Study study = loadExample("small-trials");
        study.trials = 5000;
        std::erase_if(study.designs, [](const Design& design) { return methodOf(design).needsN(); });
        const Results results = resultsOf(study);
        const size_t nearest =
            contrastOf(results, 0, measureRef("origin_distance"), firstIndices(study.designs.size()))->lowest;
        QCOMPARE(study.designs[nearest].name, "Big stick(3)");
        QCOMPARE(results.value({0, nearest}, measureRef("origin_distance")).source, Source::Exact);
    }

    void aDifferenceIsClaimedOnlyWithEvidence() {
        const MeasureRef guesses = measureRef("guess_counts");
        const std::string designs = "{'method': 'simple'}, {'method': 'blocks', 'sizes': [2, 4]}";
        const Contrast clear = *contrastOf(allocationOnly(designs, 40, 500), 0, guesses, {0, 1});
        QVERIFY(clear.isClear);
        QCOMPARE(clear.highest, 1U);
        QVERIFY(!contrastOf(allocationOnly(designs, 40, 5), 0, guesses, {0, 1})->isClear);
        // Two names for one distribution, on different random numbers.
        const std::string alike =
            "{'name': 'A', 'method': 'simple'}, {'name': 'B', 'method': 'blocks', 'sizes': [99998, 100000]}";
        QVERIFY(!contrastOf(allocationOnly(alike, 40, 500), 0, guesses, {0, 1})->isClear);
    }

    void differencesArePaired() {
        const Results results = allocationOnly(
            "{'name': 'A', 'method': 'blocks', 'sizes': [4, 6]}, {'name': 'B', 'method': 'blocks', 'sizes': [4, 8]}",
            30, 800);
        const MeasureRef guesses = measureRef("guess_counts");
        const Numbers first = results.perTrial({0, 0}, guesses);
        const Numbers second = results.perTrial({0, 1}, guesses);
        Moments differences;
        for (size_t trial = 0; trial < first.size(); ++trial) {
            differences.add(first[trial] - second[trial]);
        }
        VERIFY_NEAR(results.difference({0, 0}, {0, 1}, guesses).mcSe, differences.mean().mcSe, 1e-8);
    }
};

EVENHAND_TEST(MeasuresTest)

} // namespace evenhand

#include "measures_test.moc"
