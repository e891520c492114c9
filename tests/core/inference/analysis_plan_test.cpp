#include "core/base/distributions.h"
#include "core/inference/catalogue.h"
#include "core/study_file/examples.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/sample_size.h"
#include "core/tasks/search/sweep.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// Two equally common risk groups, in a trial with exactly equal arms.
Study twoRiskGroups(const std::string& outcome, double riskEffect, double effect, const std::string& analyses) {
    return studyFrom(fmt::format("{{'trials': 2000, 'population': {{'factors': [{{'name': 'risk', 'levels': ['low', "
                                 "'high'], 'effects': [{}, {}]}}]}}, "
                                 "'outcome': {{{}}}, 'scenarios': [{{'n': 100, 'effect': {}}}], 'designs': "
                                 "[{{'method': 'random_allocation'}}], 'analyses': [{}]}}",
                                 outcome.find("normal") == std::string::npos ? 1 : 0, riskEffect, outcome, effect,
                                 analyses));
}

/// The overall rate when the control rates of the two groups are 1/2 and 1/10.
double overallRateAt(double oddsRatio) {
    return (oddsRatio / (1 + oddsRatio) + oddsRatio / (9 + oddsRatio)) / 2;
}

QString refusalOfAnalysis(const std::string& outcome, const std::string& analysis) {
    return errorOf([&] { makePlan(twoRiskGroups(outcome, 2, 1, analysis)); });
}

const std::string binaryOutcome = "'type': 'binary'";
const std::string normalOutcome = "'type': 'normal'";
const std::string survivalOutcome = "'baseline': {'median': 1}";

} // namespace

class AnalysisPlanTest : public QObject {
    Q_OBJECT

private slots:
    void eachAnalysisHasItsOwnTarget() {
        const Study study =
            twoRiskGroups(binaryOutcome, 1.0 / 9, 3,
                          "{'name': 'A', 'test': 'logistic', 'covariates': ['risk']}, {'name': 'B', 'test': "
                          "'logistic'}, {'name': 'C', 'test': 'risk_difference'}, "
                          "{'name': 'D', 'test': 'standardized', 'covariates': ['risk'], 'contrast': 'ratio'}");
        const Results results = resultsOf(study);
        QCOMPARE(valueNamed(results, {"target", "A"}).value, std::log(3));
        VERIFY_NEAR(valueNamed(results, {"target", "B"}).value, logit(overallRateAt(3)) - logit(overallRateAt(1)),
                    0.002);
        VERIFY_NEAR(valueNamed(results, {"target", "C"}).value, overallRateAt(3) - overallRateAt(1), 0.002);
        VERIFY_NEAR(valueNamed(results, {"target", "D"}).value, std::log(overallRateAt(3) / overallRateAt(1)), 0.002);
        VERIFY_AGREES(valueNamed(results, {"bias_from_target", "C"}), 0);
        QCOMPARE(valueNamed(results, {"bias", "C"}).value, valueNamed(results, {"bias_from_target", "C"}).value);
        QVERIFY(valueNamed(results, {"bias", "B"}).value < -0.15);
    }

    void aPreviewsRoughTargetsNeverReachTheResults() {
        Study study = twoRiskGroups(survivalOutcome, 4, 0.6, "{'test': 'cox'}");
        study.trials = 20;
        const auto preview = makePreviewPlan(study, nullptr, {});
        QVERIFY(preview->scenarios[0].hasRoughTargets);
        const Results rough = simulate(preview);
        const auto plan = makePlan(study, preview.get());
        QCOMPARE(startingResults(plan, &rough).trialsDone(), 0U);
        QVERIFY(plan->scenarios[0].targets[0].mcSe <= 0.001);
        const auto later = makePreviewPlan(study, plan.get(), {});
        QVERIFY(!later->scenarios[0].hasRoughTargets);
        QCOMPARE(later->tallies.back().identity, plan->tallies.back().identity);
    }

    /// A preview has fewer pilot trials and no findings on whole cells, even where its targets are exact.
    void noRunCarriesOnFromAPreview() {
        Study study = twoRiskGroups(binaryOutcome, 1, 2, "{'test': 'proportions'}");
        study.trials = 20;
        const auto preview = makePreviewPlan(study, nullptr, {});
        const auto plan = makePlan(study, preview.get());
        const Results first = simulate(preview);
        QCOMPARE(first.trialsDone(), 20U);
        QCOMPARE(startingResults(plan, &first).trialsDone(), 0U);
        const Results whole = simulate(plan);
        QCOMPARE(startingResults(preview, &whole).trialsDone(), 20U);
    }

    void aContrastOfRatesHasATargetWhenPatientsAreAlike() {
        const Study study = twoRiskGroups(binaryOutcome, 1, 2,
                                          "{'test': 'standardized'}, {'name': 'Ratio', 'test': 'standardized', "
                                          "'covariates': ['risk'], 'contrast': 'ratio'}");
        VERIFY_NEAR(makePlan(study)->scenarios[0].targets[0].value, 2.0 / 3 - 0.5, 1e-9);
        VERIFY_NEAR(makePlan(study)->scenarios[0].targets[1].value, std::log(4.0 / 3), 1e-9);
    }

    /// Of the four sequences of two blocks of 2, one has the observed difference among the three known outcomes.
    void aRealPatientWithNoOutcomeIsStillAllocated() {
        const Scratch scratch;
        scratch.write("trial.csv", "arm,y,dead\nC,1,1\nE,,\nE,9,1\nC,2,1\n");
        for (const char* outcome :
             {"'response': 'y'}, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't', 'sides': 1}]",
              "'time': 'y', 'event': 'dead'}, 'outcome': {}, 'analyses': [{'test': 'logrank', 'sides': 1}]"}) {
            const RealTrialReport report = analyzeRealTrial(studyFrom(
                fmt::format(
                    "{{'population': {{'file': 'trial.csv', 'treatment': {{'column': 'arm', 'arms': ['C', 'E']}}, {}, "
                    "'designs': [{{'name': 'B', 'method': 'blocks', 'sizes': [2]}}], 'real_trial': {{'design': 'B', "
                    "'reference_set': 'exact'}}}}",
                    outcome),
                scratch.folder()));
            QCOMPARE(report.patients, 3U);
            QCOMPARE(report.comparisons[0].reference->statistics.size(), 4U);
            QCOMPARE(report.comparisons[0].rerandomizedP.value, 0.25);
            QCOMPARE(report.cumulativeSum.sums.size(), 4U);
            QCOMPARE(report.warnings, Names());
        }
    }

    void aRealTrialIsWarnedOfAMarginOnTheSideOfBenefit() {
        Study study = loadExample("colon-analysis");
        study.analyses = {{.name = "Cox", .test = "cox", .sides = 1, .margin = 0.8}};
        VERIFY_CONTAINS(QString::fromStdString(analyzeRealTrial(study).warnings.at(0)), "on the side of harm is 1.25");
    }

    void anAnalysisWithNoPowerHasARowThatSaysWhy() {
        const Study study =
            twoRiskGroups(normalOutcome, 0, 0,
                          "{'test': 't', 'margin': -1, 'sides': 1}, {'name': 'Superior', 'test': 't', 'sides': 1}");
        SampleSizeReport report = planSampleSizes(study);
        report.textbook.resize(2);
        QVERIFY(report.rows().at(2).at(9) == Cell("This arm has no effect, so no sample size gives power."));
    }

    void anOutcomeCanBeStatedForAllPatients() {
        const std::string forAll = ", 'stated_for': 'population'";
        const Study binary = twoRiskGroups(binaryOutcome + forAll + ", 'control_rate': 0.35", 0.2, 13.0 / 7,
                                           "{'test': 'risk_difference'}");
        const Results rates = resultsOf(binary);
        VERIFY_AGREES(valueNamed(rates, {"mean_estimate"}), 0.15);
        VERIFY_NEAR(textbookSizes(*rates.plan, 0.8, SizeUnit::Patients)[0].n, 2 * 169.31,
                    2); // power.prop.test(p1 = 0.35, p2 = 0.5, power = 0.8)

        const Results means = resultsOf(twoRiskGroups(normalOutcome + forAll + ", 'sd': 2", 3, 1, "{'test': 't'}"));
        VERIFY_AGREES(valueNamed(means, {"estimate_sd"}), 2 * std::sqrt(4.0 / 100));
        VERIFY_CONTAINS(errorOf([&] { makePlan(twoRiskGroups(normalOutcome + forAll, 3, 1, "{'test': 't'}")); }), "SD");

        // Half of the patients have the event by the stated median.
        const Results events =
            resultsOf(twoRiskGroups(survivalOutcome + forAll + ", 'analysis_time': 1", 4, 1, "{'test': 'cox'}"));
        VERIFY_AGREES(valueNamed(events, {"events"}), 50);
        Study large = twoRiskGroups(survivalOutcome + forAll, 4, 0.7, "{'test': 'cox'}");
        large.scenarios[0].n = 2000;
        large.trials = 100;
        VERIFY_AGREES(valueNamed(resultsOf(large), {"mean_estimate"}), std::log(0.7));
    }

    void adviceGivesTheOverallRatesOfAReferencePatientsOutcome() {
        VERIFY_CONTAINS(adviceOn(twoRiskGroups(binaryOutcome, 1.0 / 9, 3, "{'test': 'logistic'}")),
                        "about 30% respond under control, and about 50%");
    }

    void lowerMayBeBetter() {
        Study study = twoRiskGroups(normalOutcome, 0, -0.5, "{'test': 't', 'sides': 1}");
        VERIFY_CONTAINS(adviceOn(study), "A one-sided test looks the other way");
        study.outcome->better = BetterOutcome::Lower;
        QVERIFY(!adviceOn(study).contains("looks the other way"));
        VERIFY_AGREES(valueNamed(resultsOf(study), {"rejection"}),
                      0.7989); // power.t.test(50, 0.5, alternative = "one")

        study.scenarios[0].effect = {0};
        study.scenarios[0].biases.selection = 1;
        const Results biased = resultsOf(study);
        QVERIFY(biased.isInflated({}, measureRef("rejection")));
        VERIFY_AGREES(valueNamed(biased, {"rejection"}), valueNamed(biased, {"sequence_level"}).value);
    }

    void missingOutcomesCostPrecisionButKeepTheLevel() {
        Study study = twoRiskGroups(normalOutcome + ", 'missing': 0.5", 0, 0,
                                    "{'test': 't'}, {'name': 'Again', 'test': 't', 'rerandomizations': 19}");
        const Results results = resultsOf(study);
        // The mean of 1/m for a binomial m of 50 and 1/2 is 0.04085.
        VERIFY_AGREES(valueNamed(results, {"estimate_sd"}), std::sqrt(2 * 0.04085));
        VERIFY_AGREES(valueNamed(results, {"rejection"}), 0.05);
        VERIFY_AGREES(valueNamed(results, {"rejection", "Again"}), 0.05);
        QCOMPARE(valueNamed(results, {"imbalance"}).value, 0.0);
    }

    void theTypeIErrorIsTakenAtTheMargin() {
        Study study =
            twoRiskGroups(normalOutcome, 0, 0,
                          "{'test': 't', 'margin': -0.5, 'sides': 1}, "
                          "{'name': 'Again', 'test': 't', 'margin': -0.5, 'sides': 1, 'rerandomizations': 19}");
        study.addsNullScenarios = true;
        const Results results = resultsOf(study);
        const MeasureRef rejection = measureRef("rejection");
        QVERIFY(!results.plan->isTypeIError(0, rejection));
        QCOMPARE(results.plan->nullScenarioOf(0, rejection), 1U);
        QCOMPARE(results.plan->study.scenarios.at(1).effect, Numbers{-0.5});
        VERIFY_AGREES(valueNamed(results, {"rejection"}), 0.7989);
        VERIFY_AGREES(valueNamed(results, {"rejection"}, 0, 1), 0.05);
        VERIFY_AGREES(valueNamed(results, {"rejection", "Again"}, 0, 1), 0.05);

        study.analyses[0].margin = 0.5;
        VERIFY_CONTAINS(adviceOn(study), "The same margin on the side of harm is -0.5");
    }

    void aMarginOnAnotherScaleFindsItsEffect() {
        Study study = twoRiskGroups(binaryOutcome, 1.0 / 9, 1,
                                    "{'test': 'risk_difference', 'margin': -0.1, 'sides': 1, 'alpha': 0.025}");
        study.addsNullScenarios = true;
        VERIFY_NEAR(overallRateAt(makePlan(study)->study.scenarios.at(1).effect[0]) - overallRateAt(1), -0.1, 0.002);

        // rpact's getSampleSizeRates(pi1 = 0.3, pi2 = 0.3, thetaH0 = -0.1)
        VERIFY_NEAR(textbookSizes(*makePlan(study), 0.8, SizeUnit::Patients)[0].n, 657.87, 2);
    }

    void dunnettsTestKeepsTheFamilywiseError() {
        Study study = loadExample("three-doses");
        study.trials = 3000;
        study.scenarios = {{.name = "Unequal", .n = 48, .effect = {0, 0, 0}, .ratio = {1, 1, 2, 4}}};
        study.analyses = {{.name = "Dunnett",
                           .test = "ancova",
                           .alpha = 0.2,
                           .allArms = true,
                           .multiplicity = Multiplicity::Dunnett}};
        const Results results = resultsOf(study);
        VERIFY_AGREES(valueNamed(results, {"any_rejection"}), 0.2);
        QVERIFY(results.plan->isTypeIError(0, results.plan->measureNamed({"any_rejection"}, "")));
    }

    void everyNewTestCanBeRerandomized() {
        for (const auto& [outcome, test] :
             {std::pair(binaryOutcome, "'risk_difference', 'strata': ['risk']"),
              std::pair(binaryOutcome, "'standardized', 'covariates': ['risk']"),
              std::pair(binaryOutcome, "'logistic', 'covariates': ['order'], 'statistic': 'likelihood_ratio'"),
              std::pair(normalOutcome, "'mixed', 'cluster': 'risk'"),
              std::pair(survivalOutcome, "'adjusted_logrank', 'covariates': ['risk']")}) {
            Study study = twoRiskGroups(outcome, 3, outcome == normalOutcome ? 0 : 1,
                                        fmt::format("{{'test': {}, 'alpha': 0.25, 'rerandomizations': 3}}", test));
            study.trials = 600;
            study.designs[0].method = "simple";
            study.scenarios[0].biases.trend = 1;
            VERIFY_AGREES(valueNamed(resultsOf(study), {"rejection"}), 0.25);
        }
    }

    void theLikelihoodRatioTestNeedsNoEventsInAnArm() {
        Study study =
            twoRiskGroups(survivalOutcome + ", 'analysis_time': 0.3", 1, 0.002,
                          "{'test': 'cox'}, {'name': 'Ratio', 'test': 'cox', 'statistic': 'likelihood_ratio'}");
        study.trials = 100;
        const Results results = resultsOf(study);
        QVERIFY(valueNamed(results, {"failed", "Ratio"}).value > 0.9);
        QVERIFY(valueNamed(results, {"rejection", "Cox"}).value < 0.1);
        QVERIFY(valueNamed(results, {"rejection", "Ratio"}).value > 0.9);
    }

    void aCombinationWithNoMeaningNamesOneThatHas() {
        VERIFY_CONTAINS(refusalOfAnalysis(survivalOutcome, "{'test': 'logrank', 'margin': 1.3}"), "use \"Cox\"");
        VERIFY_CONTAINS(refusalOfAnalysis(survivalOutcome, "{'test': 'cox', 'margin': 1.3, 'rerandomizations': 99}"),
                        "Use the asymptotic test");
        VERIFY_CONTAINS(
            refusalOfAnalysis(survivalOutcome, "{'test': 'cox', 'margin': 1.3, 'statistic': 'likelihood_ratio'}"),
            "Use the Wald statistic");
        VERIFY_CONTAINS(refusalOfAnalysis(binaryOutcome, "{'test': 'risk_difference', 'margin': -10}"),
                        "write 0.1 or -0.1");
        VERIFY_CONTAINS(refusalOfAnalysis(binaryOutcome, "{'test': 'logistic', 'contrast': 'ratio'}"), "Standardized");
        VERIFY_CONTAINS(refusalOfAnalysis(normalOutcome, "{'test': 'mixed'}"), "Name the factor");
        VERIFY_CONTAINS(refusalOfAnalysis(normalOutcome, "{'test': 'ancova', 'cluster': 'risk'}"), "Mixed model");
        VERIFY_CONTAINS(refusalOfAnalysis(normalOutcome, "{'test': 'standardized', 'contrast': 'odds_ratio'}"),
                        "Use the difference");
    }

    void aMarginAndTheMissingOutcomesCanBeSwept() {
        Study study = twoRiskGroups(normalOutcome, 0, 0, "{'test': 't', 'margin': -0.2, 'sides': 1}");
        study.sweep = Sweep{.axes = {{"margin", {-0.5, 0}}, {"missing", {0}}}, .measure = {"rejection"}};
        const SweepReport report = runSweep(study);
        VERIFY_AGREES(report.points[0]->value({}, report.measure), 0.7989);
        VERIFY_AGREES(report.points[1]->value({}, report.measure), 0.05);
    }

    void aFactorThatLooksLikeAMeasurementGetsAWarning() {
        const Study study = studyFrom("{'population': {'file': 'builtin:colon.csv', 'treatment': {'column': 'rx', "
                                      "'arms': ['Obs', 'Lev']}, 'time': 'time', "
                                      "'event': 'status', 'factors': ['age', 'extent']}, 'outcome': {}, 'analyses': "
                                      "[{'test': 'logrank', 'strata': ['age', 'extent']}]}");
        const QString notes = QString::fromStdString(fmt::to_string(fmt::join(analyzeRealTrial(study).notes, " ")));
        VERIFY_CONTAINS(notes, "values of \"age\" is a level of its own");
        QVERIFY(!notes.contains("values of \"extent\""));
    }
};

EVENHAND_TEST(AnalysisPlanTest)

} // namespace evenhand

#include "analysis_plan_test.moc"
