#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/published/reproduction.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/validation/validation_cases.h"
#include "tests/support/support.h"

#include <QDir>

namespace evenhand {

namespace {

/// A line for each value of the table that the rows miss by more than its tolerance.
QString departuresFrom(const std::string& table, const std::vector<ResultRow>& rows) {
    Names faults;
    for (const CheckedValue& value : checkAgainst(table, rows)) {
        if (!value.agrees()) {
            faults.push_back(fmt::format("{}: {}, not {}", value.place, value.found, value.expected));
        }
    }
    return QString::fromStdString(fmt::to_string(fmt::join(faults, "\n")));
}

} // namespace

class PublishedStudiesTest : public QObject {
    Q_OBJECT

private slots:
    void reproduces_data() {
        QTest::addColumn<QString>("example");
        for (const QFileInfo& file : QDir(":/reference").entryInfoList({"*.csv"})) {
            QTest::newRow(qPrintable(file.baseName())) << file.baseName();
        }
    }

    /// Runs each shipped example whole, against values from an independent computation.
    void reproduces() {
        QFETCH(QString, example);
        const std::string name = example.toStdString();
        const Study study = loadExample(name);
        if (example.endsWith("-analysis")) {
            QCOMPARE(departuresFrom(referenceTableOf(name), analyzeRealTrial(study).rows()), "");
            return;
        }
        SKIP_UNLESS_LONG_RUN();
        const Results results = resultsOf(study);
        QCOMPARE(departuresFrom(referenceTableOf(name), resultRows(results)), "");
        if (hasPublishedFigures(name)) {
            const std::string page = reproductionMarkdown({reproductionOf(name, results)});
            const QByteArray manual = bytesOf(TESTS_FOLDER "/../docs/published.md");
            const size_t section = page.find("\n## ");
            QVERIFY2(manual.startsWith(page.substr(0, section).c_str()) &&
                         manual.contains(page.substr(section).c_str()),
                     "docs/published.md is out of date. `evenhand reproduce` writes it.");
        }
    }

    /// The references are from R's survival, nlme, lme4, MASS and RobinCar2.
    void analyzesRealTrialsAsRDoes() {
        for (const std::string name :
             {"colon-adjusted", "colon-deaths", "centres", "infections", "wards-score", "wards-well"}) {
            const std::string stem = TESTS_FOLDER "/reference/real_analyses/" + name;
            QCOMPARE(departuresFrom(stem + ".csv", analyzeRealTrial(loadStudy(stem + ".json")).rows()), "");
        }
    }
};

EVENHAND_TEST(PublishedStudiesTest)

} // namespace evenhand

#include "published_studies_test.moc"
