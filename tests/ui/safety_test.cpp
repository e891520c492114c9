#include "core/base/files.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/editor/text_field.h"
#include "ui/pages/page.h"
#include "ui/pages/result_tabs.h"
#include "ui/widgets/text.h"

#include "core/tasks/search/error_target.h"
#include <QAbstractButton>
#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QFile>
#include <QFileInfo>
#include <QLabel>
#include <QLocale>
#include <QMenu>
#include <QMessageBox>

namespace evenhand {
namespace {

QStringList copiesIn(const Scratch& state) {
    return QDir(toQt(state.path("recovery"))).entryList({"*.json"});
}

/// What a crash leaves: the files, with nobody holding their lock.
void copyAsIfCrashed(const Scratch& state, const Scratch& crashed, const QString& prefix) {
    makeFolder(crashed.path("recovery"));
    for (const QFileInfo& file : QDir(toQt(state.path("recovery"))).entryInfoList({"*.json", "*.path"})) {
        QVERIFY(QFile::copy(file.filePath(), toQt(crashed.path("recovery/")) + prefix + file.fileName()));
    }
}

/// Does what a restless user might, by the widgets on show.
class Monkey {
public:
    Monkey(Driver& driver, const Scratch& scratch) : driver_(driver), scratch_(scratch) {}

    void act() {
        const double choice = random_.uniform();
        if (choice < 0.3) {
            typeSomething();
        } else if (choice < 0.45) {
            chooseSomething();
        } else if (choice < 0.6) {
            pressSomething();
        } else if (choice < 0.75) {
            QTest::keyClick(&driver_.window, choice < 0.71 ? Qt::Key_Z : Qt::Key_Y, Qt::ControlModifier);
        } else if (choice < 0.81) {
            driver_.showPage(any(QStringList{"Compare", "Compare", "Compare", "Decide", "Data", "Analyze", "Learn"}));
        } else if (choice < 0.95) {
            auto* tabs = driver_.find<ViewTabs>();
            const auto tab = static_cast<int>(random_.below(static_cast<size_t>(tabs->count())));
            tabs->setCurrentIndex(tabs->isTabVisible(tab) ? tab : tabs->currentIndex());
        } else {
            exportSomething();
        }
        QTest::qWait(static_cast<int>(random_.below(6)));
        for (QDialog* dialog : driver_.window.findChildren<QDialog*>()) {
            dialog->close();
        }
        driver_.window.activateWindow();
    }

    /// Back to the latest study that can be run, and soon.
    void undoUntilRunnable() {
        driver_.showPage("Compare");
        for (TextField* field : driver_.window.findChildren<TextField*>()) {
            QTest::keyClick(field, Qt::Key_Escape);
        }
        while (driver_.study().errorTarget || !driver_.study().hasFixedTrials ||
               !errorOf([this] { makePlan(driver_.study()); }).isEmpty()) {
            driver_.window.document().history().undo();
        }
    }

    size_t exports = 0;

private:
    template <typename List>
    typename List::value_type any(const List& list) {
        return list.empty() ? typename List::value_type()
                            : list[static_cast<qsizetype>(random_.below(static_cast<size_t>(list.size())))];
    }

    template <typename Widget>
    Widget* anyOnShow() {
        QList<Widget*> widgets = driver_.window.centralWidget()->findChildren<Widget*>();
        widgets.removeIf([](const Widget* widget) { return !widget->isVisible() || !widget->isEnabled(); });
        return any(widgets);
    }

    void typeSomething() {
        if (auto* field = anyOnShow<TextField>()) {
            field->setFocus();
            field->selectAll();
            QTest::keyClicks(field, any(QStringList{"2", "4", "6", "12", "0,7", "0.9", "1", "0", "-1", "x", "1:2",
                                                    "1:1", "20, 30", " ", "<b>"}));
            QTest::keyClick(field, random_.uniform() < 0.8 ? Qt::Key_Escape : Qt::Key_Return);
        }
    }

    void chooseSomething() {
        if (auto* box = anyOnShow<QComboBox>(); box && box->count() > 0) {
            const auto item = static_cast<int>(random_.below(static_cast<size_t>(box->count())));
            box->setCurrentIndex(item);
            emit box->activated(item);
        }
    }

    void pressSomething() {
        auto* button = anyOnShow<QAbstractButton>();
        if (auto* menu = button->findChild<QMenu*>()) {
            emit menu->aboutToShow();
            any(menu->actions())->activate(QAction::Trigger);
        } else if (button->objectName() != "export") {
            button->click();
        }
    }

    void exportSomething() {
        const auto numbers = [this] { return driver_.find<ViewTabs>()->exportMenu()->actions()[1]; };
        if (!numbers()->isEnabled()) {
            undoUntilRunnable();
            driver_.showTab("Table");
            Driver::waitUntil([&numbers] { return numbers()->isEnabled(); });
        }
        const std::string path = scratch_.path(fmt::format("{}.csv", ++exports));
        numbers()->trigger();
        driver_.enterFile("Export Numbers", path);
        Driver::waitUntil([&path] { return isFile(path); });
    }

    Driver& driver_;
    const Scratch& scratch_;
    RandomStream random_{{qEnvironmentVariable("EVENHAND_MONKEY_SEED", "1").toULongLong(), "monkey"}, 0};
};

} // namespace

class SafetyTest : public QObject {
    Q_OBJECT

private slots:
    void workIsRecoveredAfterACrash() {
        const Scratch state;
        const Scratch crashed;
        Study edited;
        {
            Driver driver(quickStudy(), {.path = "/some/where.json", .stateFolder = toQt(state.folder())});
            driver.type("designs[1].sizes", "6");
            edited = driver.study();
            COMPARE_SOON(copiesIn(state).size(), 1);
            StudyDocument other;
            QVERIFY2(!Recovery(other, toQt(state.path("recovery"))).leftover(), "A running window's copy was offered.");
            copyAsIfCrashed(state, crashed, "");
            driver.trigger("Undo Block size");
            COMPARE_SOON(copiesIn(state).size(), 0);
        }
        Driver driver(shortExample("factorial"), {.stateFolder = toQt(crashed.folder())});
        auto* question = qobject_cast<QMessageBox*>(driver.waitForDialog("Recover"));
        VERIFY_CONTAINS(question->text(), "where.json");
        const QStringList before = copiesIn(crashed);
        Driver::accept(question);
        QVERIFY(driver.study() == edited && driver.window.isWindowModified());
        QCOMPARE(driver.window.document().path(), "/some/where.json");
        QVERIFY2(copiesIn(crashed).size() == 1 && copiesIn(crashed) != before,
                 "The recovered work must be safe at once.");
    }

    void newerWorkOnDiskIsNeverReplacedUnasked() {
        const Scratch state;
        const Scratch crashed;
        const std::string path = state.path("s.json");
        saveStudy(quickStudy(), path);
        {
            Driver driver(quickStudy(), {.path = toQt(path), .stateFolder = toQt(state.folder())});
            driver.type("designs[1].sizes", "6");
            COMPARE_SOON(copiesIn(state).size(), 1);
            copyAsIfCrashed(state, crashed, "first");
            copyAsIfCrashed(state, crashed, "second");
            saveStudy(loadExample("factorial"), path);
            driver.trigger("Save Study");
            driver.waitForDialog("The File Has Changed")->close();
        }
        const Driver driver(quickStudy(), {.stateFolder = toQt(crashed.folder())});
        driver.waitForDialog("Recover")->close(); // The other copy is offered next.
        auto* question = qobject_cast<QMessageBox*>(driver.waitForDialog("Recover"));
        VERIFY_CONTAINS(question->text(), "has been saved since");
        Driver::accept(question);
        driver.trigger("Save Study");
        Driver::accept(driver.waitForDialog("The File Has Changed"));
        driver.enterFile("Save Study", state.path("plan v1.2"));
        VERIFY_SOON(isFile(state.path("plan v1.2.json")));
        QVERIFY(loadStudy(path) == loadExample("factorial"));
    }

    void anUnreadableFieldKeepsOldValuesOutOfFiles() {
        const Scratch scratch;
        const Driver driver(quickStudy(), {.path = toQt(scratch.path("s.json"))});
        driver.waitFor();
        driver.type("designs[1].sizes", "6x");
        driver.waitFor(RunBar::State::Refused);
        QVERIFY(std::ranges::none_of(driver.find<ViewTabs>()->exportMenu()->actions(), &QAction::isEnabled));
        driver.trigger("Randomization List…");
        driver.waitForDialog("Correct a Field First")->close();
        driver.trigger("Save Study");
        driver.waitForDialog("Saved Without One Change");
    }

    void aDataFileThatComesBackIsReadAgain() {
        const Scratch scratch;
        Study study = loadExample("colon-analysis");
        study.trials = 5;
        study.hasFixedTrials = true;
        std::get<FilePopulation>(study.population).file = scratch.path("d.csv");
        const Driver driver(study);
        driver.waitFor(RunBar::State::Refused);
        scratch.write("d.csv", bytesOf(":/data/colon.csv").toStdString());
        driver.waitFor();
        QVERIFY(driver.find<ResultTabs>()->results());
    }

    void recentFilesAndTheLayoutAreRemembered() {
        const Scratch state;
        const WindowOptions options{.stateFolder = toQt(state.folder())};
        {
            Driver driver(quickStudy(), options);
            driver.window.resize(790, 560);
            driver.find<Page>()->setSizes({200, 590});
            driver.trigger("Save Study");
            driver.enterFile("Save Study", state.path("a & b.json"));
            VERIFY_SOON(!driver.window.document().path().isEmpty());
            QVERIFY(driver.window.close());
        }
        Driver driver(shortExample("factorial"), options);
        QCOMPARE(driver.window.height(), 560);
        QVERIFY(driver.find<Page>()->sizes()[0] < 250);
        driver.trigger(toQt(state.path("a  b.json")));
        QVERIFY(driver.study() == quickStudy());
    }

    void aFailedSaveKeepsTheChanges() {
        const Scratch scratch;
        Driver driver(quickStudy(), {.path = toQt(scratch.path("gone/study.json"))});
        driver.type("designs[1].sizes", "6");
        driver.window.close();
        QTest::mouseClick(qobject_cast<QMessageBox*>(driver.waitForDialog("Unsaved"))->button(QMessageBox::Save),
                          Qt::LeftButton);
        driver.waitForDialog("Could not save");
        QVERIFY(driver.window.isVisible() && driver.window.isWindowModified());
    }

    void aGermanUserGetsTheSameFiles() {
        const auto exported = [](const QLocale& locale) {
            QLocale::setDefault(locale);
            Driver driver;
            driver.type("designs[2].p", "0" + locale.decimalPoint() + "75");
            driver.waitFor();
            const Chart& chart = driver.chartView()->chart();
            return studyJson(driver.study(), "") + csvText(chart.numbers) +
                   figureBytes(chart, fittedRanges(chart), {}, "svg");
        };
        const QLocale usual;
        const std::string german = exported(QLocale::German);
        const std::string plain = exported(QLocale::c());
        QLocale::setDefault(usual);
        QVERIFY(german == plain && german.find("\"p\": 0.75") != std::string::npos);
    }

    void everyTickThatIsClickedTwiceRestoresTheStudy() {
        Study accruing = quickStudy();
        parametersIn<SurvivalOutcome>(accruing).timing = {.accrual = 3, .analysisTime = 4};
        Driver driver;
        std::vector<Study> studies{shortExample("multicentre")};
        if (isLongRun()) {
            studies.insert(studies.begin(), {accruing, shortExample("oncology-interim")});
        }
        for (const Study& study : studies) {
            driver.window.document().reset(study, {});
            Names clicked;
            for (const char* page : {"Decide", "Compare"}) {
                driver.showPage(page);
                const auto* shown = driver.find<Page>();
                QStringList names;
                for (const QCheckBox* box : shown->findChildren<QCheckBox*>()) {
                    names.append(box->objectName());
                }
                for (const QString& name : names) {
                    shown->findChild<QCheckBox*>(name)->click();
                    if (driver.study() != study) {
                        clicked.push_back(name.toStdString());
                        shown->findChild<QCheckBox*>(name)->click();
                    }
                    QVERIFY2(driver.study() == study, qPrintable(name));
                }
            }
            QVERIFY(contains(clicked, "recruitment.on") && contains(clicked, "find.use_all_factors"));
        }

        const Study before = driver.study();
        const auto* factors = driver.find("designs[2].factors");
        for (const bool isRestored : {false, true}) {
            driver.trigger("centre", factors);
            QCOMPARE(driver.study() == before, isRestored);
        }
    }

    void aRunThatGoesOnThroughEditsEndsInTheStudysResults() {
        SKIP_UNLESS_LONG_RUN();
        Study study = quickStudy();
        study.hasFixedTrials = false;
        study.scenarios.resize(1);
        study.analyses.resize(1);
        Driver driver(study);
        const auto trialsDone = [&driver] {
            const SharedResults results = driver.find<ResultTabs>()->results();
            return results ? results->trialsDone() : 0;
        };
        VERIFY_SOON(trialsDone() > 200);
        driver.type("designs[1].sizes", "6");
        driver.type("designs[0].name", "Last edit");
        driver.waitFor();
        QVERIFY(trialsDone() > 10'000);
        QCOMPARE(resultsCsv(resultRows(*driver.find<ResultTabs>()->results())),
                 resultsCsv(resultRows(simulateToTarget(planForAnswer(driver.study(), nullptr, {}), {}))));
    }

    void theVerdictComesWhileTheRunGoesOnAndIsNotKeptForAnotherStudy() {
        Study study = studyFrom(R"({'trials': 1000, 'until': {'measure': 'rejection', 'mc_se': 0.0002},
            'outcome': {'type': 'normal'}, 'scenarios': [{'n': 16, 'effect': 2.5}], 'analyses': [{'test': 't'}],
            'designs': [{'method': 'blocks'}]})");
        Driver driver(study);
        const auto headline = [&driver] { return driver.find<QLabel>("headline")->text(); };
        VERIFY_SOON(driver.find<ResultTabs>()->results() && headline().contains("which meets the goal"));
        QCOMPARE(driver.find<RunBar>()->state(), RunBar::State::Running);

        study.errorTarget.reset();
        study.trials = 20;
        study.hasFixedTrials = true;
        driver.window.document().reset(study, {});
        driver.waitFor();
        Results unfinished = *driver.find<ResultTabs>()->results();
        driver.find<ResultTabs>()->setResults(std::make_shared<const Results>(std::move(unfinished)), false);
        COMPARE_SOON(headline(), "The simulated trials are still too few for a verdict.");
    }

    void randomActionsEndInTheSavedStudysResults() {
        const Scratch scratch;
        Driver driver;
        Monkey monkey(driver, scratch);
        for (int action = 0; action < scaledForRun(600); ++action) {
            monkey.act();
        }
        monkey.undoUntilRunnable();
        driver.type("designs[0].name", "Last edit");
        driver.waitFor();
        QVERIFY2(driver.window.document().history().index() > 1 && std::cmp_greater(monkey.exports, scaledForRun(6)),
                 "Too little happened for this to show anything.");
        driver.trigger("Save Study");
        driver.enterFile("Save Study", scratch.path("end.json"));
        VERIFY_SOON(!driver.window.isWindowModified());
        QCOMPARE(resultsCsv(resultRows(*driver.find<ResultTabs>()->results())),
                 resultsCsv(resultRows(simulate(planForAnswer(loadStudy(scratch.path("end.json")), nullptr, {})))));
    }
};

EVENHAND_TEST(SafetyTest)

} // namespace evenhand

#include "safety_test.moc"
