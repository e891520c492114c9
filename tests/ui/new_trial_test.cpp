#include "core/tasks/comparison/setting_curves.h"
#include "tests/ui/driver.h"
#include "ui/pages/result_tabs.h"
#include "ui/widgets/text.h"
#include <QLabel>
#include <QPushButton>
#include <QTabBar>

namespace evenhand {
namespace {

/// Counts what a user does, from the opening of File > New Trial.
class NewTrialJob {
public:
    explicit NewTrialJob(const Driver& driver) : driver_(driver) {
        driver.trigger("New Trial…");
        clicks += 2;
        dialog = driver.waitForDialog("New Trial");
    }

    void chooseTemplate(int index) {
        auto* bar = driver_.find<QTabBar>("templates", dialog);
        QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(index).center());
        ++clicks;
    }

    /// Each field counts as a click too, although Tab would reach it.
    void fill(const std::vector<std::pair<QString, QString>>& entries) {
        for (const auto& [field, text] : entries) {
            driver_.type(field, text, dialog);
            ++fields;
            ++clicks;
        }
    }

    QString textOf(const QString& name) const { return driver_.find(name, dialog)->property("text").toString(); }

    void finish() {
        Driver::accept(dialog);
        ++clicks;
    }

    QDialog* dialog = nullptr;
    int clicks = 0;
    int fields = 0;

private:
    const Driver& driver_;
};

const Results& resultsOnShow(const Driver& driver) {
    return *driver.find<ResultTabs>()->results();
}

} // namespace

class NewTrialTest : public QObject {
    Q_OBJECT

private slots:
    void anOncologyTrialGetsATrueVerdict() {
        SKIP_UNLESS_LONG_RUN();
        Driver driver;
        NewTrialJob job(driver);
        job.fill({{"ratio[1]", "2"},
                  {"value[0]", "20"},
                  {"effect[1]", "0.72"},
                  {"patients", "600"},
                  {"centres", "80"},
                  {"events", "420"},
                  {"factors[0].name", "ECOG"},
                  {"factors[1].name", "PD-L1"}});
        QCOMPARE(job.textOf("value[1]"), "27.8");
        QCOMPARE(job.textOf("arms[1].patients"), "400 patients");
        job.finish();
        QVERIFY(job.clicks <= 12 && job.fields <= 15);
        driver.waitFor();
        QCOMPARE(factorNames(driver.study().population), (Names{"ECOG", "PD-L1"}));
        QCOMPARE(driver.find<QLabel>("arms[0].patients")->text(), "200 patients");
        const QString verdict = driver.find<QLabel>("headline")->text();
        VERIFY_CONTAINS(verdict, "With 600 patients, power is about the same under all 3 designs");
        // Schoenfeld's formula for 420 events at 1:2, at the hazard ratio that oncology_ratio.R finds within the
        // strata.
        constexpr double ratioWithinStrata = 0.7108;
        const double power = normalCdf(-std::log(ratioWithinStrata) * std::sqrt(420 * 2.0 / 9) - 1.96);
        const Results& results = resultsOnShow(driver);
        VERIFY_NEAR(results.plan->scenarios[0].effects[1], ratioWithinStrata, 0.002);
        for (size_t design = 0; design < 3; ++design) {
            VERIFY_NEAR(valueNamed(results, {measure_keys::rejection}, design).value, power, 0.02);
            VERIFY_AGREES(valueNamed(results, {measure_keys::rejection}, design, 1), 0.05);
        }
        VERIFY_CONTAINS(verdict, "Permuted blocks and Minimization give the best balance in the factors");
    }

    void aResponseTrialGetsItsSizeAndAVerdict() {
        SKIP_UNLESS_LONG_RUN();
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(2);
        job.fill({{"value[0]", "35%"}, {"value[1]", "50%"}, {"factors[0].name", "age"}, {"factors[1].name", "stage"}});
        QCOMPARE(job.textOf("effect[1]"), "1.857");
        job.finish();
        QVERIFY(job.clicks <= 12 && job.fields <= 15);
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(), "With 340 patients, power is about the same");
        VERIFY_NEAR(valueNamed(resultsOnShow(driver), {measure_keys::rejection}, 1).value, 0.81, 0.02);
        QCOMPARE(driver.find<QLineEdit>("arm_value")->text(), "50%");
        driver.type("arm_value", "70%");
        QCOMPARE(driver.find<QLineEdit>("scenarios[*].effect")->text(), "4.333");
    }

    void aMissingOrWrongValueIsNamedAndTheStudyStays() {
        Driver driver;
        NewTrialJob job(driver);
        job.finish();
        VERIFY_CONTAINS(driver.problems(), "Median survival: Type a number");
        job.fill({{"value[0]", "20"}, {"effect[1]", "0.7"}, {"patients", "100"}, {"events", "200"}});
        job.finish();
        VERIFY_CONTAINS(driver.problems(), "more events than patients");
        QVERIFY(driver.study() == quickStudy());
    }

    void theOtherTemplatesMakeTheirOwnAnalyses() {
        Driver driver;
        NewTrialJob doses(driver);
        doses.chooseTemplate(4);
        doses.fill({{"effect[1]", "3"}, {"effect[2]", "12"}, {"sd", "10"}});
        doses.finish();
        QCOMPARE(driver.study().scenarios[0].effect, (Numbers{3, 12}));
        QCOMPARE(driver.study().analyses[0].multiplicity, Multiplicity::Dunnett);
        driver.window.document().history().setClean();
        NewTrialJob margin(driver);
        margin.chooseTemplate(3);
        margin.fill({{"value[0]", "80"}, {"margin", "10%"}});
        margin.finish();
        QCOMPARE(driver.study().analyses[0].margin, -0.1);
        QCOMPARE(parametersIn<BinaryOutcome>(driver.study()).controlRate, 0.8);
        QCOMPARE(armNames(driver.study()).size(), 2U);
    }

    void aClickOnTheCurveUsesItsSetting() {
        Driver driver;
        driver.waitFor();
        auto* view = driver.find<ChartView>("curves");
        const std::vector<Point> points = view->chart().panels[0].points;
        const auto largest = std::ranges::find(points, QString("12"), &Point::label);
        QVERIFY(largest != points.end());
        QTest::mouseClick(view, Qt::LeftButton, {}, view->chartLayout().panels[0].pixelOf(largest->at).toPoint());
        QCOMPARE(driver.find<QLineEdit>("designs[1].sizes")->text(), "12");
    }

    void aRatioBesideAnArmGivesThatArmThePatients() {
        Driver driver;
        driver.type("scenarios[*].n", "60");
        driver.type("ratio[1]", "2");
        QCOMPARE(driver.find<QLabel>("arms[1].patients")->text(), "40 patients");
        VERIFY_CONTAINS(driver.find<QLabel>("notice.text")->text(), "to fit the new ratio");
        driver.waitFor();
        driver.click("arms.add");
        QCOMPARE(driver.study().scenarios[0].ratio, (Ratio{1, 2, 2}));
    }

    void adviceIsAppliedByItsButton() {
        Driver driver;
        driver.waitFor();
        driver.click("advice");
        driver.click("advice.apply", driver.waitForDialog("Advice"));
        QVERIFY(!(driver.study() == quickStudy()));
        driver.waitFor();
        driver.window.document().history().undo();
        QVERIFY(driver.study() == quickStudy());
    }
};

EVENHAND_TEST(NewTrialTest)

} // namespace evenhand

#include "new_trial_test.moc"
