#include "core/base/files.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/tasks/exploration/cohort_report.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/editor/columns_form.h"
#include "ui/widgets/text.h"

#include <QApplication>
#include <QClipboard>
#include <QDragEnterEvent>
#include <QDropEvent>
#include <QFile>
#include <QGuiApplication>
#include <QInputDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QPushButton>
#include <QTabBar>
#include <QTableWidget>
#include <QUrl>

namespace evenhand {
namespace {

QString colonText() {
    return toQt(readText("builtin:colon.csv", 1'000'000).text);
}

} // namespace

class DataPageTest : public QObject {
    Q_OBJECT

private slots:
    void aFilesCategoriesAndCountsAreRead() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients",
                         scratch.write("own.csv", "outcome,falls,days\ngood,0,10\npoor,3,20\nfair,1,10\n"));
        QDialog* dialog = driver.waitForDialog("Patients from own.csv");
        driver.choose("outcome", "Ordinal", dialog);
        VERIFY_SOON(driver.problems().contains("does not give the order"));
        driver.type("categories", "good, fair, poor", dialog);
        driver.choose("better", "Lower", dialog);
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains(R"(worst to the best are "poor", "fair")"));
        driver.choose("outcome", "Count", dialog);
        driver.choose("response", "falls", dialog);
        driver.choose("exposure", "days", dialog);
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("3 rows"));
        Driver::accept(dialog);
        driver.showPage("Data");
        driver.showTab("Outcomes");
        driver.waitFor();
        VERIFY_CONTAINS(driver.chartView()->chart().sentence, "Events per unit of “days” over all 3 patients: 0.1.");
    }

    void aCsvFileBecomesThePatients() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients", scratch.write("own.csv", readText("builtin:colon.csv", 1'000'000).text));
        QDialog* dialog = driver.waitForDialog("Patients from own.csv");
        driver.click("arm:Lev", dialog);
        driver.click("arm:Lev+5FU", dialog);
        auto* factors = driver.find<QTableWidget>({}, dialog);
        factors->item(3, 2)->setText("55, 65");
        factors->item(11, 0)->setCheckState(Qt::Checked);
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("Using 619 of the 929 rows"));
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("291 events"));
        Driver::accept(dialog);
        driver.waitFor();
        QCOMPARE(driver.study().designs[2].factors, (Names{"age", "node4"}));
        VERIFY_CONTAINS(driver.find<QLabel>("population.notes")->text(), "310 with \"Lev\"");
        QCOMPARE(driver.plotted("Minimization").size(), 4U);

        driver.click("more");
        driver.choose("population.sampling", "Recorded outcomes, with replacement");
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QPushButton>("advice")->text(), "Duplicate patients");
    }

    void aDroppedSemicolonFileIsExploredAndSimulated() {
        const Scratch scratch;
        const QString text = "Colon trial\n" + colonText().replace(',', ';');
        QMimeData dragged;
        dragged.setUrls({QUrl::fromLocalFile(toQt(scratch.write("own.csv", text.toStdString())))});
        Driver driver;
        QDragEnterEvent enter({5, 5}, Qt::CopyAction, &dragged, {}, {});
        QDropEvent drop({5, 5}, Qt::CopyAction, &dragged, {}, {});
        QVERIFY(QApplication::sendEvent(&driver.window, &enter) && enter.isAccepted());
        QApplication::sendEvent(&driver.window, &drop);
        Driver::accept(driver.waitForDialog("Patients from own.csv"));
        driver.waitFor();
        driver.showTab("Power");
        QVERIFY(!driver.plotted("Simple").empty());

        driver.showPage("Data");
        driver.waitFor();
        COMPARE_SOON(driver.find<QTableWidget>()->rowCount(), 2);
        QCOMPARE(driver.find<QTableWidget>()->item(0, 2)->text(), "315");
        driver.showTab("Outcomes");
        VERIFY_SOON(driver.find<QLabel>("sentence")->text().contains("2083 for “Obs”"));
    }

    void oneEndpointOfAnAdamFileIsUsed() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients",
                         scratch.write("adtte.csv", "PARAMCD,TRT01P,AVAL,CNSR\nDFS,A,1,0\nDFS,B,2,0\nDFS,B,2,0\n"
                                                    "OS,A,3,0\nOS,B,4,1\n"));
        QDialog* dialog = driver.waitForDialog("Patients from adtte.csv");
        const auto summary = [&] { return driver.find<QLabel>("summary", dialog)->text(); };
        VERIFY_SOON(summary().contains("Using 2 of the 5 rows"));
        VERIFY_SOON(summary().contains(R"("0" means the event and "1" censored: 1 event)"));
        driver.choose("where.value", "DFS", dialog);
        VERIFY_SOON(summary().contains("Using 3 of the 5 rows"));
        driver.choose("where", "(none)", dialog);
        VERIFY_SOON(driver.problems().contains("several endpoints"));
    }

    void rowsAreChosenByTwoColumns() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients",
                         scratch.write("adtte.csv", "USUBJID,PARAMCD,PARQUAL,AVAL,CNSR\n1,PFS,INV,1,0\n"
                                                    "1,PFS,IRC,2,0\n2,PFS,INV,3,1\n2,PFS,IRC,4,0\n"));
        QDialog* dialog = driver.waitForDialog("Patients from adtte.csv");
        VERIFY_SOON(driver.problems().contains("more than once"));
        driver.choose("where[1]", "PARQUAL", dialog);
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("Using 2 of the 4 rows"));
    }

    void numbersAtRiskCountThePatientAtAFractionalTick() {
        CohortReport report{.outcome = &outcomeKindNamed("survival")};
        report.everyone.survival = kaplanMeierOf({{0.2, 0.6, 1.2, 1.4}, {1, 1, 1, 1}});
        QCOMPARE(outcomesChart(report, 0).panels[0].rowsBelow[0].entries.join(' '), "4 4 3 3 2 2 2 1");
    }

    void aWorkbookAsksForItsSheet() {
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients", TESTS_FOLDER "/core/tables/formats/colon.xlsx");
        auto* question = qobject_cast<QInputDialog*>(driver.waitForDialog("Choose a Sheet"));
        QCOMPARE(question->comboBoxItems(), (QStringList{"Read me", "Patients"}));
        question->setTextValue("Patients");
        Driver::accept(question);
        QDialog* dialog = driver.waitForDialog("Patients from colon.xlsx");
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("of the 929 rows"));
        Driver::accept(dialog);
        driver.waitFor();
        QCOMPARE(std::get<FilePopulation>(driver.study().population).sheet, "Patients");
        QCOMPARE(driver.plotted("Simple").size(), 4U);
    }

    void pastedCellsAreMergedAndCombined() {
        const Scratch scratch;
        Driver driver;
        QGuiApplication::clipboard()->setText(colonText().replace(',', '\t'));
        driver.trigger("Paste Patients");
        driver.enterFile("Keep the Pasted", scratch.path("pasted"));
        QDialog* dialog = driver.waitForDialog("Patients from pasted.txt");
        auto* factors = driver.find<QTableWidget>({}, dialog);
        factors->item(8, 3)->setCheckState(Qt::Checked);
        factors->setCurrentCell(9, 0);
        driver.click("merge", dialog);
        QDialog* merging = driver.waitForDialog("Merge Levels of extent");
        driver.find<QTableWidget>({}, merging)->item(0, 1)->setText("2");
        Driver::accept(merging);
        driver.click("combine", dialog);
        Driver::accept(driver.waitForDialog("Combine Factors"));
        VERIFY_SOON(driver.find<QLabel>("summary", dialog)->text().contains("\"risk\" has 3 groups"));
        Driver::accept(dialog);
        driver.waitFor();
        const FileFactor expected{
            .name = "risk",
            .parts = {{.name = "differ", .missingIsLevel = true}, {.name = "extent", .merges = {{"2", {"1"}}}}},
            .riskGroups = 3};
        QVERIFY(std::get<FilePopulation>(driver.study().population).factors == std::vector{expected});
    }

    void aChangedOrMovedFileIsNoticed() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients", scratch.write("own.csv", colonText().toStdString()));
        Driver::accept(driver.waitForDialog("Patients from own.csv"));
        driver.waitFor();
        const auto notes = [&] { return driver.find<QLabel>("population.notes")->text(); };
        QVERIFY(!notes().contains("has changed"));
        scratch.write("own.csv", colonText().replace("1521", "1522").toStdString());
        VERIFY_SOON(notes().contains("own.csv has changed"));

        QVERIFY(QFile::rename(toQt(scratch.path("own.csv")), toQt(scratch.path("moved.csv"))));
        VERIFY_SOON(driver.problems().contains("is not there"));
        driver.click("population.columns");
        driver.enterFile("Find own.csv", scratch.path("moved.csv"));
        Driver::accept(driver.waitForDialog("Patients from moved.csv"));
        driver.waitFor();
        QVERIFY(notes().contains("moved.csv") && !notes().contains("has changed"));
    }

    void aModelIsEditedAndItsCurveFollows() {
        Driver driver;
        driver.showPage("Data");
        driver.type("population.factors[0].name", "years");
        QCOMPARE(driver.study().designs[1].factors, (Names{"years", "residual"}));
        for (int factor = 0; factor < 5; ++factor) {
            driver.click("population.factors[0].remove");
        }
        driver.click("population.factors.add");
        driver.click("population.factors[0].add");
        driver.type("population.factors[0].weights[2]", "0%");
        driver.choose("outcome.baseline", "By its median");
        driver.type("outcome.baseline.median", "10");
        driver.type("outcome.censoring.follow_up", "20, 20");
        driver.type("outcome.censoring.dropout_hazard", "0");
        driver.waitFor();
        // Half of 40 patients in each arm, followed for two medians.
        // The median of 20,000 exponential times has a standard error of 10 / (ln 2 × √20000).
        const QString sentence = driver.find<QLabel>("sentence")->text();
        VERIFY_NEAR(sentence.section(' ', 3, 3).toDouble(), 10, allowedErrors * 0.102);
        VERIFY_NEAR(sentence.section(' ', 5, 5).toDouble(), 1.96 * 0.102, 0.05);
        VERIFY_AGREES(describeCohort(driver.study()).expected[0].events, 20 * 0.75 + 20 * (1 - std::pow(0.25, 0.6)));
        QCOMPARE(driver.chartView()->chart().title, "Implied survival by arm, at the planned hazard ratio of 0.6");
    }

    void aFileBecomesAModel() {
        Driver driver(loadExample("colon-analysis"));
        driver.showPage("Data");
        driver.click("population.fit");
        VERIFY_SOON(std::holds_alternative<ModelPopulation>(driver.study().population));
        QVERIFY(driver.study().designs == loadExample("colon-analysis").designs);
        QCOMPARE(driver.find<QLineEdit>("population.factors[0].name")->text(), "node4");
    }

    void aTickedValueFarDownItsColumnStaysTicked() {
        std::string text = "time,status\n";
        for (int code = 1; code <= 40; ++code) {
            text += std::to_string(code * 3) + "," + std::to_string(code) + "\n";
        }
        const Scratch scratch;
        const Table table = readTable(scratch.write("codes.csv", text));
        FilePopulation start;
        start.time = "time";
        start.event = "status";
        start.eventValues = {"2", "40"};
        FilePopulation confirmed;
        ColumnsForm(table, start, Outcome()).writeTo(confirmed);
        QCOMPARE(confirmed.eventValues, start.eventValues);
    }
};

EVENHAND_TEST(DataPageTest)

} // namespace evenhand

#include "data_page_test.moc"
