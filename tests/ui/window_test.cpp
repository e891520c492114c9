#include "core/allocation/catalogue.h"
#include "core/base/files.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/pages/result_tabs.h"
#include "ui/pages/results_model.h"
#include "ui/widgets/text.h"

#include <QAbstractButton>
#include <QAbstractItemModel>
#include <QAbstractItemModelTester>
#include <QAction>
#include <QClipboard>
#include <QComboBox>
#include <QGuiApplication>
#include <QImage>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QLocale>
#include <QMap>
#include <QMenu>
#include <QMenuBar>
#include <QMessageBox>
#include <QPushButton>
#include <QRgb>
#include <QSlider>
#include <QTabBar>
#include <QTableView>
#include <QTableWidget>

namespace evenhand {
namespace {

std::string shownResults(const Driver& driver) {
    return resultsCsv(resultRows(*driver.find<ResultTabs>()->results()));
}

Study endlessStudy() {
    Study study = quickStudy();
    study.trials = 10'000'000;
    study.scenarios.resize(1);
    return study;
}

} // namespace

class WindowTest : public QObject {
    Q_OBJECT

private slots:
    void aBlockSizeChangesTheChartAndTheExports() {
        const Driver driver;
        driver.waitFor();
        driver.showTab("Predictability");
        const double withFour = driver.plotted("Permuted blocks").at(0).x();
        const double minimized = driver.plotted("Minimization").at(0).x();

        driver.type("designs[1].sizes", "2");
        driver.waitFor();
        const double withTwo = driver.plotted("Permuted blocks").at(0).x();
        QVERIFY2(withTwo > withFour + 3, "Shorter blocks are easier to guess.");
        QCOMPARE(driver.plotted("Minimization").at(0).x(), minimized);

        const Scratch scratch;
        driver.trigger("Export Figure…");
        QDialog* dialog = driver.waitForDialog("Export Figure");
        driver.choose("Format", "PNG", dialog);
        driver.choose("Colour", "Colour", dialog);
        driver.type("Width", "127", dialog);
        driver.type("Height", "254", dialog);
        driver.type("Resolution", "200", dialog);
        Driver::accept(dialog);
        driver.enterFile("Export Figure", scratch.path("figure"));
        Driver::waitUntil([&] { return isFile(scratch.path("figure.png")); });
        const QImage image(toQt(scratch.path("figure.png")));
        QCOMPARE(image.size(), QSize(1000, 2000));
        QCOMPARE(qRound(image.dotsPerMeterX() * 0.0254), 200);
        const std::span pixels(reinterpret_cast<const QRgb*>(image.constBits()), size_t{1000} * 2000);
        for (int marker = 0; marker < 3; ++marker) {
            QVERIFY(std::ranges::count(pixels, DesignStyle(marker, Theme::forPrint()).colour.rgb()) > 100);
        }

        driver.trigger("Export Numbers as CSV…");
        driver.enterFile("Export Numbers", scratch.path("numbers.csv"));
        Driver::waitUntil([&] { return isFile(scratch.path("numbers.csv")); });
        const CsvRow row = rowsOf(scratch.path("numbers.csv")).at(1);
        QCOMPARE(row.at("design") + " " + row.at("measure"), "Permuted blocks guess_experienced");
        VERIFY_NEAR(100 * toQt(row.at("value")).toDouble(), withTwo, 1e-8);
    }

    void rapidEditsEndInTheLastStudysResults() {
        Driver driver;
        for (int round = 0; round < (isLongRun() ? 12 : 5); ++round) {
            driver.type("designs[1].sizes", round % 3 == 0 ? "5" : "2, 6");
            driver.click(round % 2 == 0 ? "tick:grade" : "tick:stage");
            QTest::keyClick(driver.find("designs[2].p.slider"), Qt::Key_Left);
            driver.type("scenarios[*].n", QString("30, %1").arg(40 + round));
            driver.showTab(QStringList{"Summary", "Bias", "Table", "Trade-off"}[round % 4]);
            QTest::qWait(5 * round);
        }
        driver.waitFor();
        QCOMPARE(std::get<double>(driver.study().designs[2].parameters.at("p")), isLongRun() ? 0.78 : 0.85);
        Study shown = driver.study();
        shown.addsNullScenarios = true;
        QCOMPARE(shownResults(driver), resultsCsv(resultRows(resultsOf(shown))));
    }

    void theWindowClosesInTheMiddleOfARun() {
        auto driver = std::make_unique<Driver>(endlessStudy());
        for (int size = 2; size < (isLongRun() ? 40 : 12); size += 2) {
            driver->type("designs[1].sizes", QString::number(size));
            QTest::qWait(size);
        }
        driver->waitFor(RunBar::State::Running);
        QVERIFY(!driver->window.close());
        auto* question = qobject_cast<QMessageBox*>(driver->waitForDialog("Unsaved"));
        QTest::mouseClick(question->button(QMessageBox::Discard), Qt::LeftButton);
        VERIFY_SOON(!driver->window.isVisible());
        driver.reset();
        // The window has waited for its threads, so any late snapshot is in the queue by now.
        QCoreApplication::sendPostedEvents();
    }

    void stopKeepsTheResultsAndContinueAddsToThem() {
        const Driver driver(endlessStudy());
        const auto trials = [&] {
            const SharedResults& results = driver.find<ResultTabs>()->results();
            return results && !results->plan->isPreview ? results->trialsDone() : 0;
        };
        Driver::waitUntil([&] { return trials() > 10; });
        driver.click("stop");
        driver.waitFor(RunBar::State::Stopped);
        const size_t stoppedAt = trials();
        VERIFY_CONTAINS(driver.find<QLabel>("status")->text(), QString("Stopped at %1 of").arg(stoppedAt));
        driver.click("stop");
        Driver::waitUntil([&] { return trials() != stoppedAt; });
        QVERIFY(trials() > stoppedAt);
    }

    void aWrongValueIsExplainedAndTheChartsStay() {
        const Driver driver;
        driver.waitFor();
        const std::vector<QPointF> before = driver.plotted("Permuted blocks");
        for (const auto& slip :
             {std::pair("5", "does not fit the ratio 1:1"), std::pair("x", "\"x\" is not a whole number")}) {
            driver.type("designs[1].sizes", slip.first);
            VERIFY_SOON(driver.problems().contains(slip.second));
            VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "Out of date");
            QCOMPARE(driver.plotted("Permuted blocks"), before);
        }
        driver.type("designs[1].sizes", "4");
        driver.waitFor();
        QCOMPARE(driver.problems(), "");
        QVERIFY(!driver.find<QLabel>("sentence")->text().contains("Out of date"));
    }

    void aTypoLeavesNoTrace() {
        Driver driver;
        driver.type("scenarios[*].n", "300, 4o0");
        VERIFY_SOON(driver.problems().contains("4o0"));
        QVERIFY(driver.study() == quickStudy());
        driver.type("scenarios[*].n", "40, 50, 60");
        driver.type("scenarios[*].effect", "0.6, 1");
        driver.waitFor();
        VERIFY_CONTAINS(driver.chartView()->chart().title, "50 patients, hazard ratio 0.6");
        driver.trigger("Undo Effect");
        driver.choose("population", "Colon cancer trial (real)");
        QVERIFY(driver.find("scenarios[*].n")->mapToGlobal(QPoint(0, 10)).y() <
                driver.find("scenarios[*].effect")->mapToGlobal(QPoint()).y());
    }

    void undoTakesBackOneGestureAtATime() {
        Driver driver;
        driver.type("scenarios[*].n", "120, 240");
        driver.trigger("Minimization", driver.find("designs.add"));
        driver.trigger("Permuted blocks", driver.find("designs[0].method"));
        driver.click("designs[1].remove");
        const Study edited = driver.study();
        QCOMPARE(namesOf(edited.designs), (Names{"Permuted blocks 2", "Minimization", "Minimization 2"}));
        driver.find("scenarios[*].n")->setFocus();
        for (int step = 0; step < 4; ++step) {
            QTest::keyClick(driver.find("scenarios[*].n"), Qt::Key_Z, Qt::ControlModifier);
        }
        QVERIFY(driver.study() == quickStudy());
        QCOMPARE(driver.find<QLineEdit>("scenarios[*].n")->text(), "40, 60");
        QCOMPARE(driver.find<QLineEdit>("designs[1].sizes")->text(), "4");
        for (int step = 0; step < 4; ++step) {
            QTest::keyClick(driver.find("scenarios[*].n"), Qt::Key_Y, Qt::ControlModifier);
        }
        QVERIFY(driver.study() == edited);
    }

    void aSavedStudyOpensAgain() {
        const Scratch scratch;
        Driver driver;
        driver.type("designs[2].p", "0,75");
        driver.trigger("grade", driver.find("designs[1].factors"));
        const Study edited = driver.study();
        QCOMPARE(edited.designs[1].factors, (Names{"age", "residual", "grade"}));
        driver.trigger("Save Study");
        driver.enterFile("Save Study", scratch.path("mine"));
        VERIFY_SOON(!driver.window.isWindowModified());
        VERIFY_CONTAINS(bytesOf(toQt(scratch.path("mine.json"))), "\"p\": 0.75");

        driver.trigger(toQt(loadExample("colon-analysis").title));
        QVERIFY(driver.study() == loadExample("colon-analysis"));
        driver.trigger("Open Study…");
        driver.enterFile("Open Study", scratch.write("broken.json", "{\"trails\": 1}"));
        auto* message = qobject_cast<QMessageBox*>(driver.waitForDialog("Could not open"));
        VERIFY_CONTAINS(message->text(), "Did you mean \"trials\"?");
        Driver::accept(message);
        QVERIFY(driver.study() == loadExample("colon-analysis"));

        driver.trigger("Open Study…");
        driver.enterFile("Open Study", scratch.path("mine.json"));
        VERIFY_SOON(driver.study() == edited);
    }

    void thePublishedStudyCanBeClickedTogether() {
        Driver driver(quickStudyWithModels());
        driver.click("series");
        QDialog* dialog = driver.waitForDialog("Compare Factor Sets");
        for (const int row : {2, 3, 4}) {
            QCOMPARE(driver.find<QListWidget>({}, dialog)->item(row)->checkState(), Qt::Unchecked);
            driver.find<QListWidget>({}, dialog)->item(row)->setCheckState(Qt::Checked);
        }
        for (const int row : {1, 3}) {
            driver.find<QListWidget>({}, dialog)->setCurrentRow(row);
            driver.click("up", dialog);
        }
        driver.click("rerandomized", dialog);
        Driver::accept(dialog);
        driver.type("scenarios[*].n", "100, 200, 500");
        driver.type("scenarios[*].effect", "0.5, 0.6, 0.7");
        driver.click("paired");
        driver.click("analyses");
        driver.click("analyses[13].remove");
        driver.click("more");
        driver.type("trials", "1000");
        driver.type("population.pool", "1011");
        driver.choose("bias_against", "The scenario's effect");
        driver.click("outcome");
        driver.choose("outcome.effect_model", "Scales the time");

        Study published = loadExample("prognostic-factors");
        published.title = driver.study().title;
        published.description = driver.study().description;
        published.hasFixedTrials = true;
        published.tickedFactors = driver.study().tickedFactors;
        std::get<ModelPopulation>(published.population).name =
            std::get<ModelPopulation>(driver.study().population).name;
        QCOMPARE(studyJson(driver.study(), ""), studyJson(published, ""));
    }

    void theMenuExplainsWhatIsUnavailable() {
        const Driver driver(shortExample("factorial"));
        QMenu* menu = driver.find<QPushButton>("designs.add")->menu();
        emit menu->aboutToShow();
        const QList<QAction*> entries = menu->actions();
        const QAction* bigStick =
            *std::ranges::find_if(entries, [](const QAction* entry) { return entry->text().startsWith("Big stick"); });
        QVERIFY(!bigStick->isEnabled());
        VERIFY_CONTAINS(bigStick->text(), "Needs two equal arms");
        VERIFY_CONTAINS(bigStick->toolTip(), "use the block urn");
        driver.waitFor();
        VERIFY_CONTAINS(driver.chartView()->chart().title, "The designs side by side");
    }

    void everyMethodCanBeAddedAndAdviceFollowsTheEdits() {
        SKIP_UNLESS_LONG_RUN();
        Driver driver;
        driver.type("centres", "12");
        driver.type("centres.unevenness", "4");
        for (const Method& method : methods()) {
            driver.trigger(toQt(method.name), driver.find("designs.add"));
        }
        driver.waitFor();
        driver.showTab("Predictability");
        QCOMPARE(driver.plotted("Atkinson's coin").size(), 2U); // One recruiter sees a centre, and one sees everything.

        driver.click("advice");
        const auto advice = [dialog = driver.waitForDialog("Advice")] {
            QString text;
            for (const QLabel* label : dialog->findChildren<QLabel*>()) {
                text += label->text();
            }
            return text;
        };
        VERIFY_CONTAINS(advice(), "has 9 strata for 40 patients");
        driver.click("tick:centre");
        driver.waitFor();
        VERIFY_CONTAINS(advice(), "\"Stratified log-rank\" has 108 strata");
        QVERIFY(!advice().contains("has 9 strata for 40 patients"));
    }

    void guessingInflatesTheLevelAndTheChartSaysSo() {
        Driver driver;
        driver.choose("outcome.type", "Normal");
        driver.click("biases");
        driver.type("scenarios[*].selection_bias", "1");
        driver.choose("scenarios[*].recruiter", "Knows the procedure's state");
        driver.waitFor();
        QCOMPARE(driver.chartView()->chart().panels[1].title, "Type I error");
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(),
                        "The type I error is too high under Permuted blocks and Minimization");
    }

    void theTableShowsWhatWasPublished() {
        Study study = shortExample("time-trend-tests");
        study.scenarios.resize(2);
        study.designs.resize(2);
        const Driver driver(study);
        driver.waitFor();
        driver.showTab("Table");
        driver.type("Filter", "steady CR reproduced");
        const QAbstractItemModel* model = driver.find<QTableView>()->model();
        QCOMPARE(model->rowCount(), 1);
        QCOMPARE(model->index(0, ResultsModel::PublishedColumn).data().toString(), "87");
    }

    void aRealTrialIsAnalyzedBothWays() {
        const Scratch scratch;
        Driver driver;
        driver.showPage("Analyze");
        VERIFY_SOON(driver.problems().contains("no real trial"));
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients",
                         scratch.write("t.csv", "arm,score\nA,1\nA,2\nA,3\nA,4\nB,5\nB,6\nB,7\nB,8\n"));
        Driver::accept(driver.waitForDialog("Patients from"));
        driver.choose("real_trial.design", "Permuted blocks");
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("warnings")->text(), "patient 3 (line 4 of the file)");

        driver.type("designs[1].sizes", "8");
        driver.choose("real_trial.reference_set", "Exact: every sequence");
        driver.waitFor();
        const auto* table = driver.find<QTableWidget>();
        QCOMPARE(table->item(0, 3)->text(), "0.00466"); // R: t.test(5:8, 1:4, var.equal = TRUE)
        QCOMPARE(table->item(0, 4)->text(), "0.0286 (exact)");
        driver.showTab("Distribution");
        double extreme = 0;
        for (const Bar& bar : driver.chartView()->chart().panels.at(0).bars) {
            extreme += bar.series == 1 ? bar.height : 0;
        }
        QCOMPARE(extreme, 200.0 / 70);
    }

    void theTableSortsAndPastes() {
        const Driver driver;
        driver.type("designs[0].name", "=1+1");
        driver.waitFor();
        driver.showTab("Table");
        auto* table = driver.find<QTableView>();
        const QAbstractItemModelTester tester(table->model());
        driver.type("Filter", "overall N=40 sd");
        table->sortByColumn(ResultsModel::ValueColumn, Qt::DescendingOrder);
        driver.click("copy");
        const QStringList lines = QGuiApplication::clipboard()->text().split('\n', Qt::SkipEmptyParts);
        QCOMPARE(lines.size(), 7); // Each design, with and without the effect.
        QCOMPARE(lines[1].section('\t', 1, 2), "'=1+1\tSD of overall imbalance");
        const auto valueIn = [&lines](int line) { return QLocale().toDouble(lines[line].section('\t', 4, 4)); };
        QVERIFY(valueIn(1) > valueIn(3) && valueIn(3) > valueIn(5) && valueIn(5) > 0);
    }

    void everyControlHasANameAndTextStaysText() {
        const Driver driver;
        driver.type("designs[0].name", "<b>x</b>");
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(), "<b>x</b>");
        QCOMPARE(driver.find<QLabel>("headline")->textFormat(), Qt::PlainText);
        QCOMPARE(driver.find<QLabel>("sentence")->textFormat(), Qt::PlainText);
        for (QWidget* widget : driver.window.centralWidget()->findChildren<QWidget*>()) {
            const bool isControl =
                qobject_cast<QLineEdit*>(widget) || qobject_cast<QComboBox*>(widget) || qobject_cast<QSlider*>(widget);
            QVERIFY2(!isControl || !widget->accessibleName().isEmpty(), qPrintable(widget->objectName()));
        }
    }

    void noTwoThingsShareAnUnderlinedLetter() {
        const Driver driver(endlessStudy());
        const auto clashesIn = [](const QStringList& labels) {
            QMap<QKeySequence, QStringList> byKey;
            for (const QString& label : labels) {
                byKey[QKeySequence::mnemonic(label)].append(label);
            }
            byKey.remove({});
            QStringList clashes;
            for (const QStringList& sharing : byKey) {
                clashes += sharing.size() > 1 ? sharing : QStringList();
            }
            return clashes;
        };
        const auto labelsOf = [](const QWidget* menu) {
            QStringList labels;
            std::ranges::transform(menu->actions(), std::back_inserter(labels), &QAction::text);
            return labels;
        };
        for (const QAction* title : driver.window.menuBar()->actions()) {
            QCOMPARE(clashesIn(labelsOf(title->menu())), QStringList());
        }

        driver.waitFor(RunBar::State::Running);
        driver.click("stop");
        driver.waitFor(RunBar::State::Stopped);
        QStringList labels = labelsOf(driver.window.menuBar());
        for (const QAbstractButton* button : driver.window.findChildren<QAbstractButton*>()) {
            labels.append(button->isVisible() ? button->text() : "");
        }
        for (const QTabBar* tabs : driver.window.findChildren<QTabBar*>()) {
            for (int tab = 0; tab < tabs->count(); ++tab) {
                labels.append(tabs->tabText(tab));
            }
        }
        QVERIFY(labels.contains("Co&ntinue") && labels.contains("De&cide"));
        QCOMPARE(clashesIn(labels), QStringList());
    }
};

EVENHAND_TEST(WindowTest)

} // namespace evenhand

#include "window_test.moc"
