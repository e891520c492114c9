#include "core/engine/real_trial.h"
#include "tests/support/support.h"

namespace evenhand {

class RAgreementTest : public QObject {
    Q_OBJECT

private slots:
    void agreesWithR_data() {
        QTest::addColumn<QString>("trial");
        for (const char* trial : {"heavy ties", "some ties", "few ties", "level with no events"}) {
            QTest::newRow(trial) << trial;
        }
    }

    void agreesWithR() {
        QFETCH(QString, trial);
        Study study = studyFrom(
            "{'population': {'file': 'r_trials.csv', 'time': 'time', 'event': 'dead', 'factors': ['stage', 'site', "
            "'sex'],"
            "                'treatment': {'column': 'arm', 'arms': ['C', 'E']}},"
            " 'outcome': {'type': 'survival'}, 'analyses': ["
            "  {'name': 'log-rank', 'test': 'logrank'},"
            "  {'name': 'stratified log-rank', 'test': 'logrank', 'strata': ['site', 'stage']},"
            "  {'name': 'Efron', 'test': 'cox'},"
            "  {'name': 'Breslow', 'test': 'cox', 'ties': 'breslow'},"
            "  {'name': 'adjusted Efron', 'test': 'cox', 'covariates': ['stage', 'sex'], 'strata': ['site']},"
            "  {'name': 'adjusted Breslow', 'test': 'cox', 'covariates': ['stage', 'sex'], 'strata': ['site'],"
            "   'ties': 'breslow'}]}",
            TESTS_FOLDER "/reference");
        std::get<FilePopulation>(study.population).where["trial"] = trial.toStdString();
        std::map<std::string, double> ours;
        for (const ResultRow& row : analyzeRealTrial(study).rows) {
            ours[row.analysis + " " + row.measure] = row.value.value;
        }
        int compared = 0;
        for (const CsvRow& answer : rowsOf(TESTS_FOLDER "/reference/r_answers.csv")) {
            if (answer.at("trial") == trial.toStdString()) {
                const std::string key = answer.at("analysis") + " " + answer.at("measure");
                const double expected = QString::fromStdString(answer.at("value")).toDouble();
                QVERIFY2(std::abs(ours.at(key) - expected) <= 1e-6,
                         fmt::format("{} is {}, and R says {}", key, ours.at(key), expected).c_str());
                ++compared;
            }
        }
        QCOMPARE(compared, 24);
    }
};

EVENHAND_TEST(RAgreementTest)

} // namespace evenhand

#include "r_agreement_test.moc"
