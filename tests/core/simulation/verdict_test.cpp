#include "core/advice/plan_advice.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/verdict.h"
#include "core/study_file/examples.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/search/error_target.h"
#include "core/tasks/search/finder.h"
#include "core/tasks/search/synopsis.h"
#include "tests/support/early_verdict.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Verdict verdictOn(const Study& study) {
    return verdictOf(resultsOf(study), 0, measureRef(measure_keys::rejection), measureRef(measure_keys::imbalance));
}

Study strongFactorSearch() {
    return studyFrom(R"({'trials': 400, 'outcome': {'type': 'normal', 'stated_for': 'population'},
        'population': {'factors': [{'name': 'strong', 'levels': ['a', 'b'], 'effects': [0, 1]}, {'name': 'weak', 'levels': ['a', 'b']}]},
        'ticked_factors': ['strong', 'weak'], 'scenarios': [{'n': 80, 'effect': 0.65}], 'designs': [{'method': 'simple'}],
        'analyses': [{'test': 'ancova', 'covariates': ['strong']}],
        'find': {'methods': ['simple', 'blocks', 'big_stick'], 'criteria': [{'measure': 'guess_informed', 'at_most': 0.62},
                 {'measure': 'rejection', 'at_least': 0.8}, {'measure': 'stratum_imbalance', 'over': 'strong'}]}})");
}

} // namespace

class VerdictTest : public QObject {
    Q_OBJECT

private slots:
    void equalDesignsSeldomGetAWinner() {
        SKIP_UNLESS_LONG_RUN();
        // All three toss a fair coin, each on random numbers of its own.
        Study study = studyFrom(R"({'trials': 200, 'outcome': {'type': 'normal'}, 'null_twins': true,
            'scenarios': [{'n': 20, 'effect': 1}], 'analyses': [{'test': 't'}],
            'designs': [{'method': 'simple'}, {'method': 'efron', 'p': 0.5}, {'method': 'big_stick', 'limit': 30}]})");
        int winners = 0;
        for (study.seed = 1; study.seed <= 100; ++study.seed) {
            const Verdict verdict = verdictOn(study);
            winners += verdict.preferred.size() < 3 ? 1 : 0;
        }
        QVERIFY2(winners <= 5, qPrintable(QString::number(winners)));
    }

    /// verdict_bench measures the same over hundreds of seeds.
    /// By the noncentral t distribution, the three powers are 15%, 80% and 96%.
    void onlyAPowerNearTheGoalMustBeKnownToAPoint() {
        const Results results = resultsOf(studyFrom(R"({'trials': 1000, 'outcome': {'type': 'normal'},
            'scenarios': [{'name': 'a', 'n': 16, 'effect': 0.5}, {'name': 'b', 'n': 16, 'effect': 1.507},
            {'name': 'c', 'n': 16, 'effect': 2}], 'analyses': [{'test': 't'}], 'designs': [{'method': 'blocks'}],
            'until': {'mc_se': 0.001}})"));
        const auto isSettled = [&results](size_t scenario) {
            return goalVerdictOf(results, scenario, measureRef("rejection"), {0}).isSettled;
        };
        QVERIFY(isSettled(0) && !isSettled(1) && isSettled(2));
    }

    void aVerdictComesEarlyAndThenStays() {
        Study study = studyFrom(R"({'trials': 1000, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't'}],
            'scenarios': [{'n': 16, 'effect': 2}], 'designs': [{'method': 'simple'}, {'method': 'efron', 'p': 0.5}]})");
        const std::uint64_t seeds = isLongRun() ? 20 : 1;
        Numbers shares;
        for (study.seed = 1; study.seed <= seeds; ++study.seed) {
            const VerdictHistory history = historyOfVerdict(study, 500);
            // With a power of 94%, a margin of two points needs 1900 trials, or half as many at a correlation of ½.
            QVERIFY(history.trialsAtFirst >= 950);
            shares.push_back(static_cast<double>(history.trialsAtFirst) / static_cast<double>(history.trialsAtEnd));
            for (const Verdict& verdict : history.shown) {
                QCOMPARE(verdict.preferred, (Indices{0, 1}));
            }
        }
        std::ranges::sort(shares);
        QVERIFY(!isLongRun() || shares[shares.size() / 2] < 0.5);
    }

    void anInflatedDesignCannotWin() {
        const Verdict verdict =
            verdictOn(studyFrom(R"({'trials': 600, 'outcome': {'type': 'normal'}, 'null_twins': true,
            'scenarios': [{'n': 60, 'effect': 0.5, 'selection_bias': 0.5}], 'analyses': [{'test': 't'}],
            'designs': [{'method': 'blocks', 'sizes': [2]}, {'method': 'simple'}]})"));
        QCOMPARE(verdict.level.fault, LevelFault::Designs);
        QCOMPARE(verdict.level.blamed, Indices{0});
        QCOMPARE(verdict.choice, 1U);
    }

    /// Three comparisons at 5% each have a familywise error of about 12.5%.
    void aMissingRuleForMultiplicityIsNoDesignsFault() {
        const Results results = resultsOf(studyFrom(R"({'trials': 600, 'arms': ['A', 'B', 'C', 'D'], 'null_twins': true,
            'outcome': {'type': 'normal'}, 'scenarios': [{'n': 40, 'effect': 1}], 'analyses': [{'test': 't'}],
            'designs': [{'method': 'blocks', 'sizes': [4]}, {'method': 'simple'}]})"));
        const MeasureRef anyArm = *results.plan->findMeasure({measure_keys::anyRejection});
        const Verdict verdict = verdictOf(results, 0, anyArm, measureRef(measure_keys::imbalance));
        QCOMPARE(verdict.level.fault, LevelFault::Multiplicity);
        QCOMPARE(verdict.contenders, (Indices{0, 1}));
        QVERIFY(!verdict.goal && results.isPowerOfInvalidTest({0, 1}, anyArm));
    }

    /// R's power.t.test(delta = 0.4) gives 51% with 100 patients, and 80% with 199.
    void tooLittlePowerGetsTheSizeThatWouldDo() {
        const Verdict verdict =
            verdictOn(studyFrom(R"({'trials': 4000, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't'}],
            'scenarios': [{'n': 100, 'effect': 0.4}], 'designs': [{'method': 'blocks', 'sizes': [4]}]})"));
        QCOMPARE(verdict.goal->reach, GoalReach::Missed);
        VERIFY_NEAR(*verdict.goal->needed, 199, 25);
    }

    void guessingRanksOnlyAnOpenTrial() {
        Study study = studyFrom("{'trials': 200, 'scenarios': [{'n': 61}], 'designs': [{'method': 'simple'}, "
                                "{'method': 'blocks', 'sizes': [4]}]}");
        const Results open = resultsOf(study);
        QVERIFY(verdictOf(open, 0, {}, usualImbalance(*open.plan)).preferred.empty());
        study.blinding = Blinding::DoubleBlind;
        QCOMPARE(verdictOf(resultsOf(study), 0, {}, usualImbalance(*open.plan)).preferred, Indices{1});
    }

    void theWindowsRunKnowsPowerToHalfAPoint() {
        Study study =
            studyFrom(R"({'trials': 500, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 20, 'effect': 1.6}],
            'analyses': [{'test': 't'}], 'designs': [{'method': 'blocks', 'sizes': [4]}]})");
        const Results results = simulateToTarget(planForAnswer(study, nullptr, {}), {});
        const Value power = valueNamed(results, {measure_keys::rejection});
        QVERIFY(1.96 * power.mcSe <= 0.005);
        VERIFY_AGREES(power, 0.9224); // R: power.t.test(n = 10, delta = 1.6)
        VERIFY_AGREES(valueNamed(results, {measure_keys::rejection}, 0, 1), 0.05);
        QCOMPARE(results.allocationsOf({}).trials, 1000U);
        QVERIFY(results.isComplete() && results.trialsDone() == power.trials);
        study.hasFixedTrials = true;
        QCOMPARE(simulateToTarget(planForAnswer(study, nullptr, {}), {}).trialsDone(), 500U);
    }

    void aCurveHoldsEachBlockSizesKnownGuesses() {
        Study study = studyFrom(
            "{'scenarios': [{'n': 120}], 'designs': [{'method': 'simple'}, {'method': 'blocks', 'sizes': [4]}]}");
        const auto plan = makePlan(study);
        const auto curves = settingCurvesOf(*plan, 0, {});
        QCOMPARE(curves->variants[2].value, ParameterValue(Numbers{6}));
        // Blackwell and Hodges: a block of 2m gives m + 2^(2m - 1) / C(2m, m) - 1/2 right guesses.
        VERIFY_AGREES(valueNamed(curves->results, {measure_keys::guessCounts}, 0), 1.5 / 2);
        VERIFY_AGREES(valueNamed(curves->results, {measure_keys::guessCounts}, 2), 4.1 / 6);
        applyVariant(study, curves->variants[2]);
        QVERIFY(curves->suit(*makePlan(study, plan.get())));
        study.scenarios[0].n = 60;
        QVERIFY(!curves->suit(*makePlan(study, plan.get())));
    }

    void theImbalanceInAFactorLeavesOutTheCentres() {
        const Results results = resultsOf(studyFrom(R"({'trials': 50, 'recruitment': {'centres': 3, 'duration': 10},
            'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}]}, 'balance': [['sex']],
            'scenarios': [{'n': 60}], 'designs': [{'method': 'blocks', 'sizes': [4], 'factors': ['sex']}]})"));
        const double inFactor = valueNamed(results, {measure_keys::factorImbalance}).value;
        QCOMPARE(inFactor, valueNamed(results, {measure_keys::stratumImbalance}).value);
        QVERIFY(inFactor < valueNamed(results, {measure_keys::marginalImbalance}).value);
    }

    void aSynopsisGetsTheTextbookSize() {
        // R: power.prop.test(p1 = 0.35, p2 = 0.5, power = 0.8) gives 169.3 in each arm.
        const Outcome rates{BinaryOutcome{0.35}};
        QCOMPARE(effectGiving(rates, 0.5), 1.857);
        VERIFY_NEAR(armValueAt(rates, 13.0 / 7), 0.5, 1e-12);
        Synopsis synopsis{.outcome = &outcomeKindNamed("binary"),
                          .arms = {"Control", "Drug"},
                          .ratio = {1, 1},
                          .control = {0.35},
                          .effects = {1.857}};
        QCOMPARE(studyOf(synopsis).scenarios[0].n, 340);
        synopsis.power = 0.9;
        QCOMPARE(studyOf(synopsis).powerGoal->power, 0.9);
        // R: power.t.test(delta = 0.5, power = 0.8) gives 63.8 in each arm, for an effect and also for a margin.
        synopsis = {.outcome = &outcomeKindNamed("normal"),
                    .arms = {"Control", "Drug"},
                    .ratio = {1, 1},
                    .control = {10},
                    .effects = {5}};
        QCOMPARE(studyOf(synopsis).scenarios[0].n, 128);
        synopsis.effects = {0};
        VERIFY_CONTAINS(errorOf([&] { studyOf(synopsis); }), "direction of the effect");
        synopsis.margin = 5;
        synopsis.alpha = 0.025;
        synopsis.sides = 1;
        for (const BetterOutcome better : {BetterOutcome::Higher, BetterOutcome::Lower}) {
            synopsis.better = better;
            QCOMPARE(studyOf(synopsis).scenarios[0].n, 128);
            QCOMPARE(studyOf(synopsis).analyses[0].margin, better == BetterOutcome::Higher ? -5.0 : 5.0);
        }
        const Outcome survival{SurvivalOutcome{.baseline = WeibullBaseline{20, 2}}};
        QCOMPARE(armValueAt(survival, 0.25), 40.0);
        QCOMPARE(effectGiving(survival, 40), 0.25);
    }

    void theOpeningExampleDrawsNoAdvice() {
        QCOMPARE(exampleNames().front(), "opening");
        QCOMPARE(adviceOn(loadExample("opening")), "");
    }

    void anAdvisedEditAnswersItsAdvice() {
        int applied = 0;
        for (const char* name : {"first-comparison", "multicentre", "three-doses"}) {
            const Study study = loadExample(name);
            const auto plan = makePlan(study);
            for (const Advice& point : adviceOn(*plan)) {
                if (point.edit) {
                    Study edited = study;
                    point.edit->apply(edited);
                    const std::vector<Advice> left = adviceOn(*makePlan(edited, plan.get()));
                    const auto same = std::ranges::find(left, point.topic, &Advice::topic);
                    QVERIFY2(same == left.end() || same->findings != point.findings, point.topic.c_str());
                    ++applied;
                }
            }
        }
        QVERIFY(applied >= 3);
    }

    void theFinderNamesTheSameLeadersWithEverySeed() {
        SKIP_UNLESS_LONG_RUN();
        Study study = strongFactorSearch();
        std::set<std::set<std::string>> chosen;
        for (study.seed = 1; study.seed <= 5; ++study.seed) {
            const FinderReport report = findDesigns(study, {});
            const Names leaders = report.leaders();
            chosen.emplace(leaders.begin(), leaders.end());
            QVERIFY(contains(report.finalists.front().design.factors, "strong"));
            QVERIFY(!report.sufficientSize);
        }
        QCOMPARE(chosen.size(), 1U);
    }

    void aTickedCentreIsInEveryCandidate() {
        Study study = loadExample("opening");
        study.designSearch = siteDesignSearchOf(study);
        const std::vector<Candidate> candidates = planFinder(study).candidates;
        QVERIFY(candidates.size() > 20);
        for (const Candidate& candidate : candidates) {
            QVERIFY(sameMembers(allFactorsOf(candidate.design), study.tickedFactors));
        }
    }

    void theFinderOffersTheSizeThatWouldDo() {
        Study study = strongFactorSearch();
        resizeTrial(study, 80, 36);
        const FinderReport report = findDesigns(study, {});
        // The factor leaves an SD of √0.75, and R's power.t.test(delta = 0.65, sd = √0.75, power = 0.8) gives 58 in
        // all.
        QVERIFY(report.sufficientSize >= 56 && report.sufficientSize <= 66);
        QCOMPARE(report.unmoved, Indices{1});
    }
};

EVENHAND_TEST(VerdictTest)

} // namespace evenhand

#include "verdict_test.moc"
