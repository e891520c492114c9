#include "core/tasks/comparison/setting_curves.h"
#include "tests/ui/driver.h"
#include "ui/pages/result_tabs.h"
#include "ui/report/assumption_words.h"
#include "ui/report/protocol.h"
#include "ui/widgets/text.h"
#include <QComboBox>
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

    void click(const QString& button) {
        driver_.click(button, dialog);
        ++clicks;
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

QString verdictOnShow(const Driver& driver) {
    const Chart& summary = driver.chartView()->chart();
    return summary.headline + " " + summary.sentence;
}

QString wordingOf(const Driver& driver, const Study& study, const std::string& design) {
    QStringList paragraphs;
    for (const auto& block : protocolDraftsFor(study, design, "", &resultsOnShow(driver)).wording.blocks) {
        paragraphs.append(std::get<Paragraph>(block).text);
    }
    return paragraphs.join('\n');
}

constexpr int mostClicks = 20;

} // namespace

class NewTrialTest : public QObject {
    Q_OBJECT

private slots:
    void aListOfPracticesLeadsToTheDrawAndThenToTheTest() {
        const Scratch scratch;
        std::string practices = "Practice,Enrolled,Deprivation,Setting\n";
        for (int row = 0; row < 12; ++row) {
            practices += fmt::format("P{},{},{},{}\n", row, 20 + row, row * 7 % 11, row < 4 ? "rural" : "urban");
        }
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(7);
        job.click("clusters.load");
        driver.enterFile("Load the Clusters", scratch.write("practices.csv", practices));
        COMPARE_SOON(job.textOf("clusters.count"), "12");
        driver.choose("clusters.size_from", "from Enrolled", job.dialog);
        job.fill({{"clusters.icc", "0.05"}, {"value[0]", "30%"}, {"value[1]", "50%"}});
        job.finish();
        QCOMPARE(namesOf(driver.study().designs),
                 (Names{"Unrestricted", "Stratified", "Matched pairs", "Constrained"}));
        driver.window.document().edit("Trials", [](Study& study) {
            study.trials = 300;
            study.hasFixedTrials = true;
        });
        driver.waitFor();
        VERIFY_CONTAINS(verdictOnShow(driver), "With 12 clusters (306 patients)");
        QVERIFY(!verdictOnShow(driver).contains("guess"));
        // The sizes 20 to 31 have a mean of 25.5 and a variance of 13: 1 + ((1 + 13 / 25.5²) × 25.5 − 1) × 0.05.
        VERIFY_CONTAINS(wordingOf(driver, driver.study(), "Constrained"), "0.05, which gives a design effect of 2.25");
        driver.showTab("Allocations");
        // By enumeration in R, 96 scores are at or below the 93rd.
        VERIFY_CONTAINS(driver.chartView()->chart().sentence, "Constrained keeps 96 of 924 allocations.");

        driver.trigger("Draw the Allocation…");
        QDialog* draw = driver.waitForDialog("Draw the Allocation");
        driver.choose("design", "Constrained", draw);
        Driver::accept(draw);
        driver.enterFile("Save the Allocation", scratch.path("drawn.csv"));
        driver.waitForDialog("Allocation Drawn")->reject();
        QCOMPARE(rowsOf(scratch.path("drawn-balance.csv")).at(0).at("Intervention"), "6");

        std::string patients = "Practice,arm,outcome\n";
        for (const CsvRow& row : rowsOf(scratch.path("drawn.csv"))) {
            for (const char outcome : row.at("Practice") < "P4" ? std::string("001") : std::string("011")) {
                patients += fmt::format("{},{},{}\n", row.at("Practice"), row.at("arm"), outcome);
            }
        }
        driver.showPage("Analyze");
        driver.trigger("Load Patients from a File…");
        driver.enterFile("Load Patients", scratch.write("patients.csv", patients));
        Driver::accept(driver.waitForDialog("Patients from patients.csv"));
        driver.waitFor();
        QCOMPARE(driver.study().realTrial.design, "Constrained");
        VERIFY_CONTAINS(driver.find<QLabel>("notes")->text(), "The clusters number 6 in Control");
        QCOMPARE(driver.problems(), "");
    }

    void anOpenSurgicalTrialGetsItsSizeAndAVerdict() {
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(1);
        job.fill({{"effect[1]", "5.5"},
                  {"sd", "20"},
                  {"correlation", "0.5"},
                  {"missing", "15%"},
                  {"power", "90%"},
                  {"centres", "22"},
                  {"factors[0].name", "sex"},
                  {"factors[0].shares", "70%"},
                  {"factors[1].name", "over 65"},
                  {"factors[1].shares", "40%"},
                  {"factors[2].name", "tear"},
                  {"factors[2].shares", "50/35/15"}});
        job.click("open");
        job.finish();
        QVERIFY(job.clicks <= mostClicks);
        // R: 2 * power.t.test(delta = 5.5, sd = 20 * sqrt(0.75), power = 0.9)$n / 0.85 is 492.7.
        QCOMPARE(driver.study().scenarios[0].n, 494);
        QCOMPARE(std::get<ModelPopulation>(driver.study().population).factors[2].weights, (Numbers{50, 35, 15}));
        QVERIFY(driver.find("prognostic"));

        SKIP_UNLESS_LONG_RUN();
        driver.waitFor();
        const QString verdict = verdictOnShow(driver);
        VERIFY_CONTAINS(verdict, "under all 4 designs");
        VERIFY_CONTAINS(verdict, "the goal of 90%");
        VERIFY_CONTAINS(verdict, "Blocks by factors is preferred");
        VERIFY_CONTAINS(verdict, "Blocks by centre and Minimization balance the centres better");
        const Value power = valueNamed(resultsOnShow(driver), {measure_keys::rejection}, 3);
        VERIFY_AGREES(power, 0.9007); // R: power.t.test(n = 494 * 0.85 / 2, delta = 5.5, sd = 20 * sqrt(0.75))

        const QString wording = wordingOf(driver, driver.study(), "Minimization");
        for (const QString& figure :
             QStringList{"(SD) of 20", "to be 5.5", "the outcome is 0.5", "15%", "As a check, the power is 90.1%",
                         QString("the power was %1%").arg(100 * power.value, 0, 'f', 1),
                         "Compared with simple randomization"}) {
            VERIFY_CONTAINS(wording, figure);
        }
        QVERIFY(!wording.contains("block", Qt::CaseInsensitive));
    }

    void aHeartFailureTrialGetsItsEventsAndAVerdict() {
        Driver driver;
        NewTrialJob job(driver);
        job.fill({{"value[0]", "12%"},
                  {"effect[1]", "0.8"},
                  {"dropout", "2%"},
                  {"patients", "3000"},
                  {"power", "90%"},
                  {"looks", "50%"},
                  {"centres", "150"},
                  {"regions", "12"},
                  {"period", "30"}});
        job.click("double_blind");
        QCOMPARE(job.textOf("value[1]"), "9.72%");
        job.finish();
        QVERIFY(job.clicks <= mostClicks);
        // Schoenfeld's formula gives 844.1 events, and the interim look adds 0.34%.
        QCOMPARE(timingOf(driver.study().outcome).targetEvents, 847.0);
        QVERIFY(parametersIn<SurvivalOutcome>(driver.study()).censoring.dropout == (ShareByTime{0.02, 12}));
        QCOMPARE(driver.find<QLineEdit>("outcome.baseline.event_rate")->text(), "12%");

        SKIP_UNLESS_LONG_RUN();
        driver.waitFor();
        const QString verdict = verdictOnShow(driver);
        VERIFY_CONTAINS(verdict, "the goal of 90%");
        VERIFY_CONTAINS(verdict, "Blocks by region balances the whole trial best");
        VERIFY_CONTAINS(verdict, "double-blind");
        VERIFY_CONTAINS(verdict, "about 847 events, and lasts about 5");
        VERIFY_AGREES(valueNamed(resultsOnShow(driver), {measure_keys::rejection}, 1), 0.9);

        driver.trigger("Randomization List…");
        const QDialog* list = driver.waitForDialog("Randomization List");
        QCOMPARE(driver.find<QComboBox>("design", list)->currentText(), "Blocks by region");
        VERIFY_CONTAINS(driver.find<QLabel>("design.description", list)->text(), "Block size 4 or 6; by region");
    }

    void aSmallResponseTrialGetsAnExactTestAndAVerdict() {
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(2);
        job.fill({{"ratio[1]", "2"},
                  {"value[0]", "20%"},
                  {"value[1]", "65%"},
                  {"patients", "36"},
                  {"factors[0].name", "age"}});
        job.click("open");
        job.finish();
        QVERIFY(job.clicks <= mostClicks);
        QCOMPARE(driver.study().analyses[0].test, "fisher");

        SKIP_UNLESS_LONG_RUN();
        driver.waitFor();
        const QString verdict = verdictOnShow(driver);
        VERIFY_CONTAINS(verdict, "With 36 patients, power is only");
        VERIFY_CONTAINS(verdict, "The goal of 80% needs about");
        VERIFY_CONTAINS(verdict, "The type I error is not clearly above 5%");
        for (size_t design = 0; design < 3; ++design) {
            QVERIFY(valueNamed(resultsOnShow(driver), {measure_keys::rejection}, design, 1).value < 0.05);
        }
        VERIFY_CONTAINS(wordingOf(driver, driver.study(), "Permuted blocks"),
                        "lower, because an exact test is conservative");
    }

    void anOncologyTrialGetsATrueVerdict() {
        SKIP_UNLESS_LONG_RUN();
        Driver driver;
        NewTrialJob job(driver);
        job.fill({{"ratio[1]", "2"},
                  {"value[0]", "20"},
                  {"effect[1]", "0.72"},
                  {"patients", "600"},
                  {"period", "24"},
                  {"events", "420"},
                  {"factors[0].name", "ECOG"},
                  {"factors[1].name", "PD-L1"}});
        QCOMPARE(job.textOf("value[1]"), "27.8");
        QCOMPARE(job.textOf("arms[1].patients"), "400 patients");
        job.finish();
        driver.click("prognostic");
        driver.waitFor();
        QCOMPARE(driver.find<QLabel>("arms[0].patients")->text(), "200 patients");
        VERIFY_CONTAINS(verdictOnShow(driver), "under all 3 designs, which meets the goal of 80%");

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
    }

    /// By Whitehead's formula it needs 966.0 patients.
    void aStrokeTrialIsStatedByItsShares() {
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(3);
        job.fill({{"effect[1]", "1.4"}, {"outcome.categories", "0, 1, 2"}, {"outcome.shares", "20%, 30%, 40%"}});
        Driver::accept(job.dialog);
        VERIFY_CONTAINS(driver.problems(), "whether a higher or a lower category is better");
        driver.choose("better", "Lower is better", job.dialog);
        Driver::accept(job.dialog);
        VERIFY_CONTAINS(driver.problems(), "They add up to 90%");
        job.fill({{"outcome.shares", "20%, 30%, 50%"}});
        // The odds of the best category rise from 0.25 to 0.35, and those of the best two from 1 to 1.4.
        VERIFY_CONTAINS(driver.find("arm_shares", job.dialog)->accessibleDescription(),
                        "New drug. 0: 26%, 1: 32%, 2: 42%");
        job.fill({{"factors[0].name", "severity"}});
        driver.choose("factors[0].strength", "Strong (OR 0.4)", job.dialog);
        job.finish();
        QCOMPARE(std::get<ModelPopulation>(driver.study().population).factors[0].effects, (Numbers{1, 0.4}));
        QCOMPARE(driver.study().scenarios[0].n, 966);
        QCOMPARE(driver.study().analyses[0].test, "proportional_odds");
        driver.type("outcome.shares", "20%, 80%");
        VERIFY_SOON(driver.problems().contains("3 categories and 2 shares"));
    }

    /// By the formula each arm needs 371.4 patients.
    void anExacerbationTrialIsStatedByItsYearlyRates() {
        Driver driver;
        NewTrialJob job(driver);
        job.chooseTemplate(4);
        job.fill({{"value[0]", "0.8"}, {"value[1]", "0.6"}, {"outcome.follow_up", "1"}});
        QCOMPARE(job.textOf("effect[1]"), "0.75");
        Driver::accept(job.dialog);
        VERIFY_CONTAINS(driver.problems(), "Dispersion");
        job.fill({{"outcome.dispersion", "0.5"}});
        job.finish();
        QCOMPARE(driver.study().scenarios[0].n, 744);
        QCOMPARE(driver.study().outcome->better, BetterOutcome::Lower);
        QCOMPARE(driver.find<QLineEdit>("outcome.control_rate")->text(), "0.8");
        VERIFY_CONTAINS(assumptionsInWords(*makePlan(driver.study()), 0), "0.75 for New drug (a rate of 0.6 per year)");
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
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(), "With 340 patients, power is");
        VERIFY_NEAR(valueNamed(resultsOnShow(driver), {measure_keys::rejection}, 1).value, 0.80, 0.02);
        QCOMPARE(driver.find<QLineEdit>("arm_value")->text(), "50%");
        driver.type("arm_value", "70%");
        QCOMPARE(driver.find<QLineEdit>("scenarios[*].effect")->text(), "4.333");
    }

    void aMissingOrWrongValueIsNamedAndTheStudyStays() {
        Driver driver;
        NewTrialJob job(driver);
        job.finish();
        VERIFY_CONTAINS(driver.problems(), "Median or event rate: Type a number");
        job.fill({{"value[0]", "20"}, {"effect[1]", "0.7"}, {"patients", "100"}, {"period", "24"}, {"events", "200"}});
        job.finish();
        VERIFY_CONTAINS(driver.problems(), "more events than patients");
        QVERIFY(driver.study() == quickStudy());
    }

    void theOtherTemplatesMakeTheirOwnAnalyses() {
        Driver driver;
        NewTrialJob doses(driver);
        doses.chooseTemplate(6);
        doses.fill({{"effect[1]", "3"}, {"effect[2]", "12"}, {"sd", "10"}});
        doses.finish();
        QCOMPARE(driver.study().scenarios[0].effect, (Numbers{3, 12}));
        QCOMPARE(driver.study().analyses[0].multiplicity, Multiplicity::Dunnett);
        driver.window.document().history().setClean();
        NewTrialJob margin(driver);
        margin.chooseTemplate(5);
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
