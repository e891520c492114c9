#include "core/allocation/catalogue.h"
#include "core/allocation/replay.h"
#include "core/editing/edits.h"
#include "core/inference/diagnostics.h"
#include "core/inference/sequence_level.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/trial.h"
#include "core/study_file/examples.h"
#include "tests/support/support.h"

#include <boost/math/distributions/non_central_t.hpp>
#include <boost/math/distributions/poisson.hpp>

namespace evenhand {
namespace {

Study normalStudy(const std::string& scenario, const std::string& design, const std::string& analyses,
                  int trials = scaledForRun(20'000)) {
    return studyFrom(fmt::format("{{'trials': {}, 'outcome': {{'type': 'normal', 'sd': 2}}, 'scenarios': [{{{}}}], "
                                 "'designs': [{{{}}}], 'analyses': [{}]}}",
                                 trials, scenario, design, analyses));
}

/// A re-randomization test may be conservative, through ties, but never liberal.
bool holdsLevel(const Value& level) {
    return level.value <= 0.05 + allowedErrors * shareOf(0.05, level.trials).mcSe;
}

/// The share of simulated trials in which the test for selection bias raises the alarm.
Value alarmsIn(const std::string& outcome, const std::string& scenario, const std::string& design) {
    const size_t trials = isLongRun() ? 500 : 100;
    const auto plan = makePlan(studyFrom(fmt::format(
        "{{'outcome': {{{}}}, 'scenarios': [{{'n': 200, {}}}], 'designs': [{{{}}}]}}", outcome, scenario, design)));
    const Cancellation never;
    Moments alarms;
    for (size_t number = 0; number < trials; ++number) {
        const Trial trial(*plan, 0, number, never);
        const Allocation drawn = trial.allocationOf(plan->cells[0]);
        const Allocation guessed = recordObserved({}, alikePatients(200), drawn.arms, {{1, 1}, Recruiter::Counting});
        const SelectionBiasTest test = testSelectionBias(
            *plan->source->outcomeKind, trial.finalOutcomesOf(plan->cells[0], drawn), guessed, 2, never);
        alarms.add(test.pValue <= 0.05 ? 1 : 0);
    }
    return alarms.share();
}

} // namespace

class BiasTest : public QObject {
    Q_OBJECT

private slots:
    void theSeriesIsThePoissonMixtureOfNoncentralT() {
        LevelCalculator levels;
        for (const auto& [n, delta, lambda] :
             {std::tuple(8U, 1.3, 4.2), std::tuple(50U, -2.5, 60.0), std::tuple(300U, 0.4, 0.01)}) {
            for (const int sides : {1, 2}) {
                const double df = n - 2.0;
                const double critical = -tQuantile(0.05 / sides, df);
                double mixture = 0;
                for (int j = 0; j < 120; ++j) {
                    const boost::math::non_central_t t(df + 2 * j, delta);
                    const double scaled = critical * std::sqrt(1 + 2 * j / df);
                    mixture += pdf(boost::math::poisson(lambda / 2), j) *
                               (1 - cdf(t, scaled) + (sides == 2 ? cdf(t, -scaled) : 0));
                }
                VERIFY_NEAR(levels.doublyNoncentralRejection(n, delta, lambda, 0.05, sides), mixture, 1e-10);
            }
        }
        VERIFY_NEAR(levels.doublyNoncentralRejection(20, 0, 0, 0.05, 2), 0.05, 1e-12);
    }

    void aDriftIsNotTakenForARecruiter() {
        for (const char* shape : {"linear", "step", "log"}) {
            const std::string drift = fmt::format("'trend': {{'size': 1, 'shape': '{}'}}", shape);
            QVERIFY2(holdsLevel(alarmsIn("'type': 'normal'", "'effect': 0, " + drift, "'method': 'simple'")), shape);
        }
        for (const char* outcome : {"'type': 'binary'", "'type': 'survival', 'baseline': {'median': 1}"}) {
            QVERIFY2(holdsLevel(alarmsIn(outcome, "'effect': 1, 'trend': {'size': 2}", "'method': 'simple'")), outcome);
        }
    }

    /// In blocks of 4, a guess has the variance 7/12, and a covariance of 5/12 with the arm taken as ±1.
    void theTestForSelectionBiasKeepsItsPower() {
        const double informationPerPatient = 7.0 / 12 - std::pow(5.0 / 12, 2);
        const double powerWithNoDriftTerms = normalCdf(0.3 * std::sqrt(200 * informationPerPatient) - 1.96);
        const Value alarms = alarmsIn("'type': 'normal'", "'effect': 0, 'selection_bias': 0.3, 'trend': {'size': 1}",
                                      "'method': 'blocks', 'sizes': [4]");
        VERIFY_AGREES(alarms, powerWithNoDriftTerms);
    }

    void exactLevelsMatchR() {
        Study study = loadExample("selection-bias");
        study.scenarios.resize(1);
        study.trials = scaledForRun(20'000);
        const Results results = resultsOf(study);
        const Numbers inR{0.064559586, 0.056222874, 0.087279168,
                          0.118127628, 0.140216501, 0.103314946}; // exact_levels.R
        for (size_t design = 0; design < inR.size(); ++design) {
            const Value exact = results.value({0, design}, measureRef("sequence_level"));
            QCOMPARE(exact.source, Source::Exact);
            VERIFY_NEAR(exact.value, inR[design], 1e-8);
            VERIFY_AGREES(results.value({0, design}, measureRef("rejection")), exact.value);
            QCOMPARE(results.outcomesOf({0, design}).findings->biasMap->levels[2].value, exact.value);
        }
        QVERIFY(results.isInflated({0, 4}, measureRef("rejection")));
    }

    void exactLevelsAllowForTrendsAndMisjudging() {
        const Results results =
            resultsOf(normalStudy("'n': 30, 'effect': 0, 'ratio': [1, 2], 'selection_bias': 1.5, 'recruiter': "
                                  "'informed', 'recruiter_error': 0.2, 'trend': {'shape': 'log', 'size': 1}",
                                  "'method': 'blocks', 'sizes': [3, 6]", "{'test': 't', 'sides': 1}"));
        VERIFY_AGREES(results.value({}, measureRef("rejection")),
                      results.value({}, measureRef("sequence_level")).value);
    }

    void selectionBiasShiftsTheEstimateAsBlackwellAndHodgesFound() {
        // In blocks of 2 every second patient is picked, and rightly: the difference gains η.
        const std::string blocks = "'method': 'blocks', 'sizes': [2]";
        VERIFY_AGREES(resultsOf(normalStudy("'n': 40, 'effect': 1, 'selection_bias': 0.8", blocks, "{'test': 't'}"))
                          .value({}, measureRef("bias")),
                      0.8);
        VERIFY_AGREES(resultsOf(normalStudy("'n': 40, 'effect': 1, 'selection_bias': 0.8, 'recruiter_error': 0.25",
                                            blocks, "{'test': 't'}"))
                          .value({}, measureRef("bias")),
                      0.4);
    }

    void eachRecruiterSeesWhatTheyShould() {
        const Patients patients = patientsWith({{0, 1, 0, 1}});
        const Allocator design =
            methodOf({.method = "blocks"})
                .prepare({parametersOf({.method = "blocks", .parameters = {{"sizes", Numbers{2}}}}), {0}, {1, 1}, 4});
        const auto guesses = [&](Recruiter recruiter) {
            return recordObserved(design, patients, {1, 0, 0, 1}, {{1, 1}, recruiter, 0}).guesses;
        };
        QCOMPARE(guesses(Recruiter::Counting), (std::vector<std::int8_t>{0, -1, 0, 1}));
        QCOMPARE(guesses(Recruiter::Centre), (std::vector<std::int8_t>{0, 0, -1, 1}));
        QCOMPARE(guesses(Recruiter::Informed), (std::vector<std::int8_t>{0, 0, -1, 1}));
        QCOMPARE(recordObserved(design, patients, {1, 0, 0, 1}, {.ratio = {1, 1}, .blocks = true}).blocks.ofPatient,
                 (Indices{0, 1, 0, 1}));
    }

    void theRightCovariateRestoresTheLevel() {
        SKIP_UNLESS_LONG_RUN();
        const auto level = [](const std::string& bias, const std::string& covariate) {
            return resultsOf(normalStudy("'n': 48, 'effect': 0, " + bias, "'method': 'blocks', 'sizes': [4, 6]",
                                         "{'test': 'ancova', 'covariates': [" + covariate + "]}", 8000))
                .value({}, measureRef("rejection"));
        };
        QVERIFY(!holdsLevel(level("'selection_bias': 1.5", "")));
        VERIFY_AGREES(level("'selection_bias': 1.5", "'guess'"), 0.05);
        QVERIFY(level("'trend': {'size': 10}", "").value < 0.01);
        VERIFY_AGREES(level("'trend': {'size': 10}", "'order'"), 0.05);
        QVERIFY(level("'trend': {'size': 10}", "'block'").value > 0.03);
    }

    void rerandomizationHoldsItsLevelUnderATrend_data() {
        QTest::addColumn<QString>("method");
        for (const Method& method : methods()) {
            QTest::newRow(method.key.c_str()) << QString::fromStdString(method.key);
        }
    }

    void rerandomizationHoldsItsLevelUnderATrend() {
        QFETCH(QString, method);
        Study study = normalStudy("'n': 36, 'effect': 0, 'trend': {'size': 12}", "'method': 'simple'",
                                  "{'test': 't', 'rerandomizations': 39}", scaledForRun(4000));
        study.population = ModelPopulation{.factors = {{"f", {"a", "b"}, {1, 1}, {0, 2}}}};
        study.tickedFactors = {"f"};
        study.designs = {newDesign(study, method.toStdString())};
        VERIFY_AGREES(resultsOf(study).value({}, measureRef("rejection")), 0.05);
    }

    void everyTestHoldsItsLevelWithThreeArms() {
        for (const TestKind& test : testKinds()) {
            if (test.isExact || test.outcomes.empty()) {
                continue; // It cannot be re-randomized, or it is only for clusters.
            }
            Study study = loadExample("factorial");
            changeOutcome(study,
                          &outcomeKindNamed(contains(test.outcomes, "binary") ? "binary" : test.outcomes.front()));
            study.trials = isLongRun() ? 400 : 100;
            study.arms.resize(3);
            study.scenarios = {{"S", 60, {outcomeKindOf(study).noEffect()}, {}, {.trend = 3}}};
            study.designs = {study.designs.back()};
            study.analyses = {{.name = "A",
                               .test = test.key,
                               .covariates = test.takesCovariates ? Names{"guess"} : Names(),
                               .rerandomizations = 19,
                               .cluster = test.needsCluster ? "stage" : ""}};
            const Results results = resultsOf(study);
            for (size_t comparison = 0; comparison < (test.hasGlobalTest ? 3U : 2U); ++comparison) {
                QVERIFY2(holdsLevel(results.value({}, measureRef("rejection", comparison))), test.key.c_str());
                QVERIFY2(results.value({}, measureRef("rejection", comparison)).value > 0 || !isLongRun(),
                         test.key.c_str());
            }
        }
    }

    void nullScenariosPutTheLevelBesideThePower() {
        Study study = normalStudy("'n': 128, 'effect': 1", "'method': 'random_allocation'", "{'test': 't'}");
        study.addsNullScenarios = true;
        const Results results = resultsOf(study);
        VERIFY_AGREES(results.value({0, 0}, measureRef("rejection")),
                      0.8014596); // R: power.t.test(64, 0.5, strict = TRUE)
        VERIFY_AGREES(results.value({0, 0}, measureRef("type_ii_error")), 1 - 0.8014596);
        VERIFY_AGREES(results.value({0, 0}, measureRef("coverage")), 0.95);
        QCOMPARE(results.plan->scenarios[0].nullScenarios[0], 1U);
        VERIFY_AGREES(results.value({1, 0}, measureRef("rejection")), 0.05);
        QVERIFY(!results.isInflated({0, 0}, measureRef("rejection")) &&
                !results.isInflated({1, 0}, measureRef("rejection")));
    }
};

EVENHAND_TEST(BiasTest)

} // namespace evenhand

#include "bias_test.moc"
