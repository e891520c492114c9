#include "core/advice/plan_advice.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/scenario_grid.h"
#include "core/study_file/examples.h"
#include "tests/support/support.h"

#include <QRegularExpression>

namespace evenhand {

class AdviceTest : public QObject {
    Q_OBJECT

private slots:
    void aSoundStudyGetsNone() {
        Study study = loadExample("factorial");
        QCOMPARE(adviceOn(study), "");
    }

    void theEortcRulesUseTheStudysNumbers() {
        const QString advice = adviceOn(loadExample("multicentre"));
        VERIFY_CONTAINS(advice, "\"Threshold\" has 180 strata, and a trial of 300 has 150 patients per arm.");
        QVERIFY(!advice.contains("\"Minimization\" has 180 strata"));
        // 300 × 3.1/255.9 × 0.2 × 0.45
        VERIFY_CONTAINS(advice, "smallest of its 180 strata expects no more than 0.33 patients");
        VERIFY_CONTAINS(advice, "\"Blocks\" uses only blocks of 6.");
        VERIFY_CONTAINS(advice, "\"Threshold\" has 0, which is below the best range.");
        VERIFY_CONTAINS(advice, "1:2 needs 12.5% more patients");
        VERIFY_CONTAINS(advice, "Source: EORTC");
        QVERIFY(!advice.contains("with chance\" has 0.1"));
        QVERIFY(!advice.contains("Too many strata for the events")); // Without centre there are only 6.
    }

    void aTargetOfEventsMustBeWithinReach() {
        const auto adviceAt = [](int events) {
            return adviceOn(studyFrom(
                fmt::format("{{'outcome': {{'baseline': {{'median': 15}}, 'censoring': {{'dropout_hazard': 0.03}}, "
                            "'target_events': "
                            "{}}}, 'scenarios': [{{'n': 500, 'effect': 0.7}}], 'designs': [{{'method': 'simple'}}]}}",
                            events)));
        };
        // 250 × (0.0462/0.0762 + 0.0323/0.0623) = 281, with an SD of 11.
        VERIFY_CONTAINS(adviceAt(350),
                        "about 280 of the 500 patients ever have the event, and the target is 350. Nearly all");
        VERIFY_CONTAINS(adviceAt(280), "Some trials fall short");
        QCOMPARE(adviceAt(240), "");
    }

    void aShiftOfTiedOutcomesIsWarnedOf() {
        const Scratch scratch;
        std::string rows = "score,exact,dead\n";
        for (int patient = 0; patient < 400; ++patient) {
            rows += fmt::format("{},{},1\n", 1 + patient % 5, 1 + patient);
        }
        scratch.write("d.csv", rows);
        const auto warns = [&scratch](const char* columns, const char* type, const char* test) {
            return adviceOn(
                       studyFrom(fmt::format("{{'population': {{'file': 'd.csv', {}}}, 'outcome': {{'type': '{}'}}, "
                                             "'scenarios': [{{'n': 200, 'effect': 0.99}}], 'designs': "
                                             "[{{'method': 'simple'}}], 'analyses': [{{'test': '{}'}}]}}",
                                             columns, type, test),
                                 scratch.folder()))
                .contains("Tied outcomes");
        };
        QVERIFY(warns("'response': 'score', 'sampling': 'without_replacement'", "normal", "wilcoxon"));
        QVERIFY(warns("'response': 'score', 'sampling': 'with_replacement'", "normal", "residual_ranks"));
        QVERIFY(warns("'time': 'score', 'event': 'dead', 'sampling': 'without_replacement'", "survival", "logrank"));
        QVERIFY(!warns("'response': 'score', 'sampling': 'without_replacement'", "normal", "t"));
        QVERIFY(!warns("'response': 'score', 'sampling': 'model'", "normal", "wilcoxon"));
        QVERIFY(!warns("'response': 'exact', 'sampling': 'with_replacement'", "normal", "wilcoxon"));
    }

    void centreNeedsCompany() {
        Study study = loadExample("multicentre");
        study.designs[2].factors = {"centre"};
        study.designs[3].factors = {"stage"};
        study.designs[4].parameters["random"] = 0.25;
        VERIFY_CONTAINS(adviceOn(study), "\"Minimization\" balances on the 30 centres alone.");
        VERIFY_CONTAINS(adviceOn(study), "\"Threshold\" does not balance on the 30 centres.");
        VERIFY_CONTAINS(adviceOn(study), "has 0.25, which is too high");
    }

    void eventsAndRareLevelsAreCounted() {
        Study study = loadExample("first-comparison");
        study.outcome = Outcome{SurvivalOutcome{.baseline = WeibullBaseline{1}, .censoring = {{1, 1}}}};
        for (ModelFactor& factor : std::get<ModelPopulation>(study.population).factors) {
            factor.effects.clear();
        }
        study.scenarios = {{"S", 40, {1}}};
        tickFactors(study, {"stage"});
        // Half of the 20 patients per arm have the event by the median.
        QVERIFY(adviceOn(study).contains(QRegularExpression(
            "4 strata, which call for 20 events per arm. A trial of 40 has about (10|9\\.[6-9]) events")));
        VERIFY_CONTAINS(adviceOn(study),
                        "In \"stage\": \"I\", \"II\", \"IV\". The rarest expects 0.24 of 40 patients.");
    }

    void adviceConcernsTheScenarioAndTheDesignAtHand() {
        const auto plan =
            makePlan(studyFrom(R"({'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'weights': [1, 29]}]},
            'scenarios': [{'n': 100}, {'n': 500}], 'blinding': 'double_blind',
            'designs': [{'method': 'simple'}, {'method': 'blocks', 'sizes': [4], 'factors': ['f']}]})"));
        const auto advice = adviceByScenario(*plan);
        QCOMPARE(advice->at(0).front().topic, "A stratum will not fill a block");
        QVERIFY(advice->at(1).empty());
        QVERIFY(adviceOn(*plan, {0, 0}).empty());
    }

    void theRarestStratumAllowsForCorrelation() {
        const ModelPopulation model{.factors = {{"a", {"0", "1"}, {1, 1}}, {"b", {"0", "1"}, {1, 1}}},
                                    .correlation = 0.5};
        VERIFY_NEAR(profileOf(model).rarestStratumShare({0, 1}), 1.0 / 6, 1e-6); // Sheppard: 1/4 − asin(r)/2π
    }

    void analysesAreHeldAgainstTheDesign() {
        Study study = loadExample("first-comparison");
        VERIFY_CONTAINS(adviceOn(study),
                        "\"Minimization\" balances on age, residual. Not all of that is in \"Log-rank\", \"Cox\".");
        QVERIFY(!adviceOn(study).contains("deterministic") && !adviceOn(study).contains("one-sided"));
        setParameter(study.designs[2], "p", 1.0);
        setRatios(study, {{1, 3}});
        study.analyses[0].sides = study.analyses[1].sides = 1;
        VERIFY_CONTAINS(adviceOn(study), "Minimization is deterministic");
        VERIFY_CONTAINS(adviceOn(study), "At 1:3: \"Log-rank\".");
    }

    void anUnequalTrialIsJudgedByItsSmallestArmAndItsTestsStrata() {
        Study study = loadExample("first-comparison");
        setSampleSizes(study, {240});
        setRatios(study, {{1, 2}});
        setCentres(study, {20});
        setParameter(study.designs[1], "sizes", Numbers{6});
        changeMethod(study, 2, "threshold_minimization");
        tickFactors(study, {"age", "residual", "centre"});
        QString text;
        for (const auto plan = makePlan(study); const Advice& point : adviceOn(*plan)) {
            text += QString::fromStdString(point.text());
        }
        VERIFY_CONTAINS(text, "a trial of 240 has 80 patients in its smallest arm");
        VERIFY_CONTAINS(text, "\"Stratified log-rank\" has 180 strata for 240 patients");
    }
};

EVENHAND_TEST(AdviceTest)

} // namespace evenhand

#include "advice_test.moc"
