#include "core/simulation/simulation.h"
#include "core/study_file/examples.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/ui/driver.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QMenu>
#include <QSpinBox>
#include <QToolButton>

namespace evenhand {

class MulticentreWindowTest : public QObject {
    Q_OBJECT

private slots:
    void theStaggeredCentresCanBeSetUpWithoutTheFile() {
        Study example = loadExample("staggered-centres");
        example.trials = 30;
        example.hasFixedTrials = true;
        example.balance.reset();
        example.designs = {example.designs[6], example.designs[8]};
        Study start = example;
        start.recruitment.reset();
        start.designs = {{.name = example.designs[0].name, .method = "dynamic_balancing"},
                         {.name = example.designs[1].name, .method = "minimization", .factors = {"sex", "stage"}}};

        Driver driver(start);
        driver.click("recruitment");
        driver.click("recruitment.on");
        for (const auto& [key, text] :
             {std::pair("centres", "80"), std::pair("regions", "5"), std::pair("duration", "365"),
              std::pair("opening", "122"), std::pair("rate_cv", "0.913")}) {
            driver.type(QString("recruitment.") + key, text);
        }
        const auto tick = [&driver](const QString& button, const QString& factor) {
            driver.trigger(factor, driver.find<QToolButton>(button));
        };
        tick("designs[0].factors", "centre");
        tick("designs[0].factors", "region");
        driver.type("designs[0].limits", "2, 4, 8");
        driver.click("designs[1].more");
        tick("designs[1].within", "region");
        driver.waitFor();
        QCOMPARE(resultsCsv(resultRows(resultsOf(driver.study()))), resultsCsv(resultRows(resultsOf(example))));

        driver.showTab("Recruitment");
        VERIFY_SOON(driver.chartView()->chart().sentence.contains("have all 500 patients"));

        const Scratch scratch;
        driver.trigger("Export Simulated Patients…");
        QDialog* dialog = driver.waitForDialog("Export Simulated Patients");
        driver.find<QSpinBox>("patients.trials", dialog)->setValue(2);
        Driver::accept(dialog);
        driver.enterFile("Save Simulated Patients", scratch.path("patients.csv"));
        driver.waitForDialog("Patients Written");
        QCOMPARE(rowsOf(scratch.path("patients.csv")).size(), 2U * 2 * 500);
    }

    void aMenuOfFactorsStaysOpenForSeveralTicks() {
        Driver driver;
        QMenu* menu = driver.find<QToolButton>("designs[1].factors")->menu();
        menu->popup({0, 0});
        for (const QString factor : {"stage", "grade"}) {
            const QList<QAction*> entries = menu->actions();
            menu->setActiveAction(*std::ranges::find(entries, factor, &QAction::text));
            QTest::keyClick(menu, Qt::Key_Space);
            QVERIFY(menu->isVisible());
        }
        QCOMPARE(driver.study().designs[1].factors, (Names{"age", "residual", "stage", "grade"}));
        menu->close();
    }

    void anErrorStandsBelowItsFieldAndGoesAtOnce() {
        const Driver driver;
        driver.click("outcome");
        driver.type("outcome.accrual", "-1");
        VERIFY_SOON(!driver.problems().isEmpty());
        const QWidget* field = driver.find("outcome.accrual");
        VERIFY_SOON(std::abs(driver.find<ProblemLabel>()->y() - field->geometry().bottom()) < field->height());
        driver.type("outcome.accrual", "1");
        QCOMPARE(driver.problems(), "");
    }

    void theExportKeyWorksInATextField() {
        const Driver driver;
        driver.waitFor();
        QWidget* field = driver.find("scenarios[*].n");
        field->setFocus();
        QTest::keyClick(field, Qt::Key_E, Qt::ControlModifier);
        QVERIFY(driver.waitForDialog("Export Figure"));
    }

    void aCovariateIsAddedAndCutOnTheDataPage() {
        Driver driver;
        driver.showPage("Data");
        driver.click("population.covariates.add");
        driver.type("population.covariates[0].name", "weight");
        driver.type("population.covariates[0].mean", "75");
        driver.type("population.covariates[0].sd", "10");
        driver.type("population.covariates[0].effect", "1.2");
        driver.click("population.covariates[0].cut");
        const size_t last = factorNames(driver.study()).size() - 1;
        driver.type(toQt(placeOf("population.factors", last) + ".cuts"), "70, 80");
        driver.type(toQt(placeOf("population.factors", last) + ".misrecorded"), "0.1");
        driver.waitFor();
        const auto& model = std::get<ModelPopulation>(driver.study().population);
        QVERIFY((model.covariates.at(0) == ModelCovariate{"weight", 75, 10, Distribution::Normal, 1.2}));
        QCOMPARE(model.factors.back().levels, (Names{"under 70", "70 to under 80", "80 and over"}));
        QCOMPARE(model.factors.back().misrecorded, 0.1);
    }

    void typedRatiosMayHaveFractions() {
        QCOMPARE(readRatios("1:1.5"), (std::vector<Ratio>{{2, 3}}));
        QCOMPARE(readRatios("1 : 1,5"), (std::vector<Ratio>{{2, 3}}));
        QCOMPARE(readRatios("1:1,1:2.5, 2:4"), (std::vector<Ratio>{{1, 1}, {2, 5}, {2, 4}}));
    }
};

EVENHAND_TEST(MulticentreWindowTest)

} // namespace evenhand

#include "multicentre_window_test.moc"
