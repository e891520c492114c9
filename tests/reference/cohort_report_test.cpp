#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/tasks/exploration/cohort_report.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// In the order of make_colon_answers.R.
std::map<std::string, Numbers> answersIn(const CohortReport& report) {
    std::map<std::string, Numbers> answers;
    for (const VariableSummary& variable : report.variables) {
        for (const LevelSummary& level : std::span(variable.levels).subspan(1)) {
            answers["estimate"].push_back(level.effect.estimate);
            answers["se"].push_back(level.effect.standardError);
            answers["p"].push_back(level.effectP);
        }
        answers["strength"].push_back(variable.strength.chiSquared);
        answers["zph"].push_back(variable.proportionalHazards.chiSquared);
    }
    answers["zph"].push_back(report.proportionalHazards.chiSquared);
    const KaplanMeier& control = report.variables[0].levels[0].survival;
    for (const SurvivalStep& step : control.steps) {
        answers["km"].push_back(step.survival);
        answers["km_se"].push_back(step.standardError);
        answers["at_risk"].push_back(static_cast<double>(control.atRisk(step.time)));
    }
    answers["median"] = {report.variables[1].levels[1].survival.median()};
    answers["hazard_per_1000"] = {1000 * control.exponentialHazard()};
    return answers;
}

} // namespace

class CohortReportTest : public QObject {
    Q_OBJECT

private slots:
    void aFactorWithTooManyLevelsBecomesAStratum() {
        const Scratch scratch;
        std::string rows = "site,sex,y\n";
        for (int site = 0; site < 210; ++site) {
            rows += fmt::format("{0},f,{0}\n{0},m,{1}\n", site, site + 2 + site % 3);
        }
        scratch.write("d.csv", rows);
        const CohortReport report =
            describeCohort(studyFrom("{'population': {'file': 'd.csv', 'response': 'y', 'factors': ['site', 'sex']}, "
                                     "'outcome': {'type': 'normal'}}",
                                     scratch.folder()));
        QCOMPARE(report.modelStrata, Names{"site"});
        VERIFY_NEAR(report.variables[1].levels[1].effect.estimate, 3, 1e-9); // The mean of the paired differences.
        VERIFY_CONTAINS(QString::fromStdString(report.notes.back()), "210 levels");
    }

    void agreesWithR_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"survival", "stratified", "normal", "binary"}) {
            QTest::newRow(name) << name;
        }
    }

    void agreesWithR() {
        QFETCH(QString, name);
        Study study = loadExample("colon-analysis");
        auto& file = std::get<FilePopulation>(study.population);
        file.strata = name == "stratified" ? Names{"sex"} : Names();
        if (name == "normal" || name == "binary") {
            study.outcome = Outcome{outcomeKindNamed(name == "normal" ? "normal" : "binary").defaults};
            file.response = name == "normal" ? "time" : "status";
        }
        std::map<std::string, Numbers> inR;
        for (const CsvRow& row : rowsOf(TESTS_FOLDER "/reference/colon_answers.csv")) {
            if (row.at("case") == name.toStdString()) {
                inR[row.at("what")].push_back(QString::fromStdString(row.at("value")).toDouble());
            }
        }
        QVERIFY(inR.size() >= 4);
        const std::map<std::string, Numbers> ours = answersIn(describeCohort(study));
        for (const auto& [what, values] : inR) {
            QCOMPARE(ours.at(what).size(), values.size());
            for (size_t i = 0; i < values.size(); ++i) {
                QVERIFY2(std::abs(ours.at(what)[i] - values[i]) <= 1e-6 * std::max(1.0, std::abs(values[i])),
                         fmt::format("{} {}: {}, not {}", what, i, ours.at(what)[i], values[i]).c_str());
            }
        }
    }

    void aCurveThatRunsAlongOneHalfHasItsMedianMidway() {
        QCOMPARE(kaplanMeierOf({{1, 2, 4, 8}, {1, 1, 1, 1}}).median(), 3.0);
        QVERIFY(std::isnan(kaplanMeierOf({{1, 2, 4}, {1, 0, 0}}).median()));
    }

    void countsAddUp() {
        Study study = loadExample("colon-analysis");
        study.tickedFactors = {"node4"};
        const CohortReport report = describeCohort(study);
        QCOMPARE(report.strata.size(), 2U);
        QCOMPARE(report.strata[0].patients + report.strata[1].patients, 606U);
        QCOMPARE(report.strata[0].patients, report.variables[1].levels[0].patients);
        QCOMPARE(report.variables[3].leftOut, 13U); // Ten more are in the arm that is not used.
    }
};

EVENHAND_TEST(CohortReportTest)

} // namespace evenhand

#include "cohort_report_test.moc"
