#include "core/cohort/cluster_roles.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/verdict.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/sample_size.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// Twelve equal clusters, for which the test of their means is an exact t-test.
Study equalClusters(const std::string& outcome, const std::string& effect, const std::string& test) {
    Study study = studyFrom(
        fmt::format("{{'clusters': {{'size': 20, 'icc': 0.05}}, 'outcome': {}, 'scenarios': [{{'name': 'S', 'n': 12, "
                    "'effect': {}}}],"
                    "'designs': [{{'name': 'D', 'method': 'split'}}], 'analyses': [{{'name': 'A', 'test': '{}'}}]}}",
                    outcome, effect, test));
    study.trials = scaledForRun(40'000);
    return study;
}

Study plannedPractices(const Scratch& scratch) {
    scratch.write("practices.csv", "practice,setting,index\nA,town,1\nB,town,4\nC,town,2\nD,town,9\n"
                                   "E,rural,3\nF,rural,8\nG,rural,5\nH,rural,7\n");
    return studyFrom("{'population': {'file': 'practices.csv', 'factors': ['setting'], 'covariates': ['index']},"
                     "'clusters': {'column': 'practice', 'size': 20, 'icc': 0.05}, 'outcome': {'type': 'normal'},"
                     "'scenarios': [{'name': 'S', 'n': 8, 'effect': 0.5}], 'chosen_design': 'Strata', 'trials': 20,"
                     "'designs': [{'name': 'Strata', 'method': 'split', 'factors': ['setting']}],"
                     "'analyses': [{'name': 'A', 'test': 'cluster_t'}]}",
                     scratch.folder());
}

/// The study after the user has loaded the patients' file.
Study withPatientsOfPractices(const Scratch& scratch, const std::string& csv) {
    Study study = plannedPractices(scratch);
    const FilePopulation roles = rolesOfClusterPatients(study, readTable(scratch.write("patients.csv", csv)), "site");
    study.clusters->column = "site";
    changePatients(study, roles, outcomeForFile(study, roles, listedKindOf(study.outcome)));
    return study;
}

/// Each practice has two patients. The experimental ones all do better, so no other allocation is as extreme.
std::string patientsOfPractices() {
    std::string csv = "site,arm,outcome\n";
    for (const char practice : std::string("HGFEDCBA")) {
        const bool isTreated = practice % 2 == 0;
        for (const int patient : {0, 1}) {
            csv += fmt::format("{},{},{}\n", practice, isTreated ? "Experimental" : "Control",
                               (isTreated ? 100 : 0) + practice % 5 + patient);
        }
    }
    return csv;
}

} // namespace

class ClusterTrialTest : public QObject {
    Q_OBJECT

private slots:
    void theTestOfMeansHasItsClosedFormPower() {
        const Results results = resultsOf(equalClusters("{'type': 'normal'}", "0.5", "cluster_t"));
        // R: power.t.test(n = 6, delta = 0.5, sd = sqrt(0.05 + 0.95 / 20), strict = TRUE)
        VERIFY_AGREES(valueNamed(results, {measure_keys::rejection}), 0.70578);
    }

    void ignoringTheClustersInflatesTheLevel() {
        const Study study = equalClusters("{'type': 'normal'}", "0", "t");
        // R: integrate(function(b) dchisq(b, 10) * sapply(b, function(b) integrate(function(w) dchisq(w, 228) *
        //     2 * pnorm(-qt(0.975, 238) * sqrt((1.95 * b + 0.95 * w) / 238 / 1.95)), 100, 400)$value), 0, Inf)
        VERIFY_AGREES(valueNamed(resultsOf(study), {measure_keys::rejection}), 0.16135);
        VERIFY_CONTAINS(adviceOn(study), "takes the patients as independent");
        VERIFY_CONTAINS(adviceOn(study), "recruited after the arm is known");
    }

    /// A cluster's rate has the variance p(1 − p)(1 + (size − 1)·icc)/size.
    void aBinaryOutcomeHasTheStatedRatesAndIcc() {
        const std::string outcome = "{'type': 'binary', 'control_rate': 0.2}";
        VERIFY_AGREES(valueNamed(resultsOf(equalClusters(outcome, "1", "cluster_t")), {"estimate_sd"}),
                      std::sqrt(0.2 * 0.8 * 1.95 / 20 / 3));
        VERIFY_AGREES(valueNamed(resultsOf(equalClusters(outcome, "4", "cluster_t")), {"mean_estimate"}), 0.5 - 0.2);
    }

    void theSearchFindsTheNumberOfClusters() {
        Study study = equalClusters("{'type': 'normal'}", "0.3", "cluster_t");
        study.trials = 2000;
        const SampleSizeReport report = findSampleSizes(study, {});
        // R: 2 * power.t.test(power = 0.8, delta = 0.3, sd = sqrt(0.05 + 0.95 / 20))$n is 36.0.
        // Both are rounded up to an even number.
        VERIFY_NEAR(report.textbook[0].n, 37, 1);
        QVERIFY(report.sizes[0].interval.lower <= 36 && 36 <= report.sizes[0].interval.upper);
        VERIFY_NEAR(report.sizes[0].n, 37, 1);
    }

    void adviceNamesADesignWithTooFewAllocations() {
        const QString advice = adviceOn(loadExample("counties"));
        VERIFY_CONTAINS(advice, "\"Too tight\" can give 26 allocations, so its p-value is never below 0.077.");
        QVERIFY(!advice.contains("\"Constrained\" can give"));
    }

    void theVerdictDoesNotChooseSuchADesign() {
        Study study = loadExample("counties");
        study.analyses.resize(1);
        study.trials = 300;
        const Results results = resultsOf(study);
        const Verdict verdict = verdictOf(results, 0, std::nullopt, usualImbalance(*results.plan));
        QCOMPARE(verdict.tooRestricted, Indices{6});
        QVERIFY(std::ranges::count(verdict.preferred, 6U) == 0);
    }

    void aSeedKeepsItsDraw() {
        const Study study = loadExample("counties");
        const auto armsUnder = [&study](const std::string& design) {
            const Scratch scratch;
            writeList(makeList(study, {.design = design, .seed = 20261231}), scratch.path("drawn.csv"), false);
            QString arms;
            for (const CsvRow& row : rowsOf(scratch.path("drawn.csv"))) {
                arms += row.at("arm").front();
            }
            return arms;
        };
        QCOMPARE(armsUnder("Matched"), "CECCCEEECCECCEEE");
        QCOMPARE(armsUnder("Constrained"), "CECECEEECCECCECE");
    }

    /// Two strata of four have 36 allocations. Only the observed one and its mirror image are as extreme.
    void thePlanningFileGivesTheVariablesThatThePatientsLack() {
        const Scratch scratch;
        Study study = withPatientsOfPractices(scratch, patientsOfPractices());
        study.realTrial.referenceSet = ReferenceSet::Exact;
        study = parseStudy(studyJson(study, scratch.folder()), scratch.folder());
        const RealTrialReport report = analyzeRealTrial(study);
        QCOMPARE(report.comparisons.at(0).clusters, size_t{8});
        QCOMPARE(report.comparisons.at(0).patients, size_t{16});
        VERIFY_NEAR(report.comparisons.at(0).rerandomizedP.value, 2.0 / 36, 1e-12);
    }

    void whatCannotBeDoneIsRefusedWithItsCause() {
        const Scratch scratch;
        const auto errorOnPatients = [&scratch](const std::string& csv) {
            return errorOf([&] { analyzeRealTrial(withPatientsOfPractices(scratch, csv)); });
        };
        VERIFY_CONTAINS(errorOnPatients(patientsOfPractices() + "A,Experimental,3\n"),
                        "The cluster \"A\" is in another arm");
        VERIFY_CONTAINS(errorOnPatients(patientsOfPractices() + "Z,Control,3\n"), "\"Z\" is not in practices.csv");
        VERIFY_CONTAINS(errorOnPatients("site,arm,outcome,setting\nA,Control,1,town\nA,Control,2,rural\n"
                                        "B,Experimental,3,town\nC,Control,3,town\nD,Experimental,5,town\n"),
                        "varies within");
        Study study = loadExample("counties");
        study.scenarios.front().n = 6;
        VERIFY_CONTAINS(errorOf([&] { resultsOf(study); }), "too many columns to balance");
        study = plannedPractices(scratch);
        changeOutcome(study, &outcomeKindNamed("survival"));
        VERIFY_CONTAINS(errorOf([&] { resultsOf(study); }), "needs a normal or a binary outcome");
    }
};

EVENHAND_TEST(ClusterTrialTest)

} // namespace evenhand

#include "cluster_trial_test.moc"
