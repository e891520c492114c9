#include "core/study_file/examples.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/ui/driver.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

/// The example with its analyses reduced to their tests and covariates.
Study withPlainAnalyses(Study study) {
    for (Analysis& analysis : study.analyses) {
        analysis = {.name = analysis.name,
                    .test = analysis.test,
                    .strata = analysis.strata,
                    .covariates = analysis.covariates,
                    .levels = analysis.levels};
    }
    return study;
}

void makeOneSided(const Driver& driver, size_t analysis) {
    const QString place = toQt(placeOf("analyses", analysis));
    driver.click(place + ".more");
    driver.type(place + ".alpha", "0.025");
    driver.choose(place + ".sides", "One-sided");
}

Chart chartNamed(const QString& view, const Study& study) {
    return buildChart(view, resultsOf(study), {});
}

} // namespace

class AnalysisPlanWindowTest : public QObject {
    Q_OBJECT

private slots:
    void theStrokeTrialsOutcomeIsStatedAsInAProtocol() {
        const Study example = shortExample("stroke");
        Study start = example;
        start.outcome = Outcome{BinaryOutcome()};
        start.analyses.pop_back();
        Driver driver(start);
        driver.click("outcome");
        driver.type("outcome.control_rate", "0.35");
        driver.choose("outcome.stated_for", "All patients, as in a protocol");
        driver.type("outcome.missing", "0.1");
        driver.trigger("Standardized", driver.find("analyses.add"));
        driver.trigger("age", driver.find("analyses[4].covariates"));
        driver.trigger("NIHSS", driver.find("analyses[4].covariates"));
        driver.waitFor();
        QCOMPARE(resultsCsv(resultRows(resultsOf(driver.study()))), resultsCsv(resultRows(resultsOf(example))));
    }

    void theNonInferiorityTrialIsGivenItsMargins() {
        const Study example = shortExample("non-inferiority");
        Study start = withPlainAnalyses(example);
        start.outcome->better = BetterOutcome::Higher;
        Driver driver(start);
        driver.click("outcome");
        driver.choose("outcome.better", "Lower");
        driver.click("analyses");
        for (size_t analysis = 0; analysis < example.analyses.size(); ++analysis) {
            makeOneSided(driver, analysis);
            driver.type(toQt(placeOf("analyses", analysis) + ".margin"), "3");
        }
        driver.waitFor();
        QVERIFY(driver.study() == example);
        const Chart levels = chartNamed("Type I error", example);
        VERIFY_CONTAINS(levels.sentence, "type I error at the margin is");
    }

    void theCancerTrialIsGivenItsLooks() {
        const Study example = shortExample("oncology-interim");
        Study start = example;
        start.stopping.reset();
        Driver driver(start);
        driver.click("stopping");
        driver.click("stopping.on");
        driver.type("stopping.at", "50%, 75%");
        driver.type("stopping.futility", "0, 0.5");
        driver.waitFor();
        QVERIFY(driver.study() == example);
        driver.showTab("Stopping");
        VERIFY_SOON(driver.chartView()->chart().title.contains("Stopping bounds of Log-rank"));
        const Panel panel = driver.chartView()->chart().panels.at(0);
        QCOMPARE(panel.points.size(), 5U);
        VERIFY_NEAR(panel.points[0].at.y(), 2.962588, 1e-5); // From rpact.
    }

    void theDosesAreGivenTheirMultiplicity() {
        const Study example = shortExample("three-doses");
        Driver driver(withPlainAnalyses(example));
        driver.click("analyses");
        const QStringList rules{"No adjustment", "Bonferroni", "Holm", "Dunnett"};
        for (size_t analysis = 0; analysis < example.analyses.size(); ++analysis) {
            const QString place = toQt(placeOf("analyses", analysis));
            makeOneSided(driver, analysis);
            driver.click(place + ".all_arms");
            driver.choose(place + ".multiplicity", rules[static_cast<qsizetype>(analysis)]);
        }
        driver.waitFor();
        QVERIFY(driver.study() == example);
        QCOMPARE(chartNamed("At least one arm", example).panels.at(0).y.categories, toQt(namesOf(example.analyses)));
    }

    void aMixedModelTakesItsClusterFromTheFactors() {
        Driver driver(shortExample("non-inferiority"));
        driver.trigger("Mixed model", driver.find("analyses.add"));
        driver.choose("analyses[3].cluster", "(none)");
        VERIFY_SOON(driver.problems().contains("Name the factor whose levels have random intercepts"));
        driver.choose("analyses[3].cluster", "diabetes");
        driver.waitFor();
        QCOMPARE(driver.study().analyses[3].cluster, "diabetes");
    }

    void theBiasChartSaysWhatItComparesWith() {
        Study study = quickStudyWithModels();
        const Chart ofTarget = chartNamed("Error of the estimate", study);
        VERIFY_CONTAINS(ofTarget.notes.join(' '), "The target is what the analysis estimates");
        VERIFY_CONTAINS(ofTarget.panels.at(0).x.label, "minus target");
        study.biasAgainst = BiasAgainst::Effect;
        const Chart ofEffect = chartNamed("Error of the estimate", study);
        VERIFY_CONTAINS(ofEffect.panels.at(0).x.label, "minus true effect");
        QCOMPARE(loadExample("prognostic-factors").biasAgainst, BiasAgainst::Effect);
    }

    void failedFitsAreShownBesideThePower() {
        const Study study = studyFrom("{'trials': 200, 'outcome': {'type': 'binary', 'control_rate': 0.05}, "
                                      "'scenarios': [{'n': 20, 'effect': 2}], "
                                      "'designs': [{'method': 'blocks'}], 'analyses': [{'test': 'logistic'}]}");
        VERIFY_CONTAINS(chartNamed("Power", study).notes.join(' '),
                        "Failed fits, with no finite estimate: Logistic in up to");
    }
};

EVENHAND_TEST(AnalysisPlanWindowTest)

} // namespace evenhand

#include "analysis_plan_window_test.moc"
