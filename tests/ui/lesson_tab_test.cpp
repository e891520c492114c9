#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/lessons/homework_documents.h"
#include "ui/lessons/lesson_chart.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/text.h"

#include <QLineEdit>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QProcess>
#include <QRadioButton>
#include <QRegularExpression>
#include <QSlider>

namespace evenhand {
namespace {

QString wordsOfLesson(const Driver& driver) {
    return driver.find<QLabel>("explanation")->accessibleName();
}

/// A page ends with a form feed.
QString textOfHomework(const std::string& pdf) {
    QProcess reader;
    reader.start("pdftotext", {"-raw", toQt(pdf), "-"});
    reader.waitForFinished(patienceMs());
    return QString::fromUtf8(reader.readAllStandardOutput()).replace('\n', ' ');
}

/// A quick lesson: it has no outcomes, and 24 patients.
void openLessonOnBlocks(const Driver& driver) {
    driver.openLearnTab("Lessons");
    driver.choose("Lesson", "6. Blocks and their last patient");
    driver.waitFor();
}

double trialsPiledIn(const Panel& panel) {
    double trials = 0;
    for (const Bar& bar : panel.bars) {
        trials += bar.height;
    }
    return trials;
}

} // namespace

class LessonTabTest : public QObject {
    Q_OBJECT

private slots:
    void allOpenAndTheirResultsBearThemOut() {
        SKIP_UNLESS_LONG_RUN();
        const Driver driver;
        driver.openLearnTab("Lessons");
        QCOMPARE(builtInLessons().size(), 15U);
        for (const std::string& path : builtInLessons()) {
            const auto lesson = std::make_shared<const Lesson>(loadLesson(path));
            driver.waitFor();
            QCOMPARE(driver.find<QLabel>("question")->accessibleName(), toQt(lesson->question));
            QVERIFY2(driver.chartView()->chart().panels.at(1).bars.empty(), "A result would spoil the prediction.");
            driver.click(toQt(placeOf("predictions", lesson->answer)));
            driver.click("Explain");
            const LessonRun run = runLesson(lesson, lesson->start());
            QVERIFY(lesson->claims.size() >= 2 && !lesson->controls.empty());
            for (const LessonPassage& passage : lesson->explanation) {
                QVERIFY2(run.bearsOutAll(passage.conditions), "A lesson starts where its point shows.");
                for (const auto& part : passage.text) {
                    QVERIFY2(part.first.find_first_of("0123456789") == std::string::npos,
                             "A number was typed, not computed.");
                }
            }
            QCOMPARE(wordsOfLesson(driver),
                     "You were right: " + toQt(lesson->predictions[lesson->answer]) + ".\n\n" + explanationOf(run));
            QCOMPARE(driver.chartView()->chart().panels[1].title, lessonChart(run, run.trialsDone()).panels[1].title);
            driver.press(Qt::Key_PageDown);
        }
        const Scratch scratch;
        handIn(driver, scratch.path("all.pdf"));
        QCOMPARE(textOfHomework(scratch.path("all.pdf")).count("(right)"), 15);
        QCOMPARE(textOfHomework(scratch.path("all.pdf")).count('\f'), 1);
    }

    void oneTrialComesFirstAndThenTheyPileUp() {
        const Driver driver;
        openLessonOnBlocks(driver);
        const Chart& chart = driver.chartView()->chart();
        QCOMPARE(chart.panels[0].tokens.size(), 24U);
        QCOMPARE(std::ranges::count(chart.panels[0].tokens, true, &Token::isFilled), 0);
        QCOMPARE(trialsPiledIn(chart.panels[1]), 0);
        driver.click("predictions[0]");
        const auto forced = static_cast<double>(std::ranges::count(chart.panels[0].tokens, true, &Token::isFilled));
        QCOMPARE(chart.panels[1].subtitle, "This trial: " + spokenNumber(forced / 24, true));
        QCOMPARE(trialsPiledIn(chart.panels[1]), 1);
        driver.click("Run 1");
        driver.click("Run 10");
        driver.click("Run 1000");
        COMPARE_SOON(trialsPiledIn(chart.panels[1]), 1012);
        QVERIFY2(!driver.find("predictions[1]")->isEnabled(), "It is too late to predict.");

        const Interval before = driver.chartView()->chartLayout().panels[3].range.x;
        QTest::keyClick(driver.find("control:sizes"), Qt::Key_End);
        driver.waitFor();
        QCOMPARE(chart.panels[2].title, "Blocks of 24");
        QCOMPARE(driver.chartView()->chartLayout().panels[3].range.x.lower, before.lower);
        QCOMPARE(driver.chartView()->chartLayout().panels[3].range.x.upper, before.upper);

        driver.click("Explain");
        QCOMPARE(chart.panels[3].title, "Forced: 7.7%"); // 1/(m + 1), for a block of 2m
        VERIFY_CONTAINS(wordsOfLesson(driver), "With the other block size, 7.7% are forced");
        driver.click("Open in Compare");
        QCOMPARE(driver.find<QLineEdit>("designs[0].sizes")->text(), "24");
    }

    void aRemoteGoesThroughEveryStepAndBack() {
        const Driver driver;
        openLessonOnBlocks(driver);
        const Chart& chart = driver.chartView()->chart();
        for (const double trials : {1, 2, 10, 1000, 2000}) {
            driver.press(Qt::Key_PageDown);
            COMPARE_SOON(trialsPiledIn(chart.panels[1]), trials);
        }
        VERIFY_CONTAINS(wordsOfLesson(driver), "The answer: The last of each block");
        driver.press(Qt::Key_PageDown);
        VERIFY_CONTAINS(driver.find<QLabel>("question")->accessibleName(), "guesses the next one");
        driver.press(Qt::Key_PageUp);
        driver.waitFor();
        VERIFY_CONTAINS(wordsOfLesson(driver), "A block must end with equal arms");
        for (const double trials : {1000, 10, 2, 1, 0}) {
            driver.press(Qt::Key_PageUp);
            QCOMPARE(trialsPiledIn(chart.panels[1]), trials);
        }
    }

    void itSaysWhatIsTrueAtTheEndOfASlider() {
        const Driver driver;
        driver.openLearnTab("Lessons");
        driver.choose("Lesson", "10. Minimization");
        driver.click("Explain");
        QTest::keyClick(driver.find("control:p"), Qt::Key_Home);
        driver.waitFor();
        VERIFY_CONTAINS(wordsOfLesson(driver), "has become a coin");
    }

    void aStudentsWorkIsKeptAndHandedIn() {
        const Scratch scratch;
        const WindowOptions options{.stateFolder = toQt(scratch.path("state"))};
        {
            const Driver driver(quickStudy(), options);
            openLessonOnBlocks(driver);
            driver.click("predictions[2]");
            QTest::keyClick(driver.find("control:sizes"), Qt::Key_Home);
            driver.waitFor();
            driver.click("Explain");
        }
        const Driver driver(quickStudy(), options);
        openLessonOnBlocks(driver);
        QVERIFY(driver.find<QRadioButton>("predictions[2]")->isChecked());
        QCOMPARE(driver.find<QSlider>("control:sizes")->value(), 0);
        handIn(driver, scratch.path("mine.pdf"));
        for (const char* part : {"<b>A student</b>", "random (wrong)", "The other block size: 2", "2000 trials",
                                 "Blocks of 2. Forced 50%"}) {
            VERIFY_CONTAINS(textOfHomework(scratch.path("mine.pdf")), part);
        }
        driver.trigger("Clear My Answers…");
        Driver::accept(driver.waitForDialog("Clear My Answers"));
        QVERIFY(!driver.find<QRadioButton>("predictions[2]")->isChecked());
        QVERIFY(Homework(options.stateFolder).allWork().empty());
    }

    void aStudyBecomesALessonWithAWorksheet() {
        const Scratch scratch;
        const Driver driver(studyFrom(
            R"({'trials': 20, 'scenarios': [{'n': 40}], 'designs': [{'name': 'Pairs', 'method': 'blocks', 'sizes': [2]}]})"));
        driver.trigger("Save as a Lesson…");
        QDialog* form = driver.waitForDialog("Save as a Lesson");
        driver.type("title", "Guessing pairs", form);
        driver.find<QPlainTextEdit>("question", form)->setPlainText("How often is a guess right?");
        driver.find<QPlainTextEdit>("explanation", form)->setPlainText("The second of {A, B} is certain.");
        driver.type("predictions[0]", "Half", form);
        driver.type("predictions[1]", "More", form);
        driver.click("answer[1]", form);
        driver.choose("sliders[0]", "Block size", form);
        Driver::accept(form);
        driver.enterFile("Save Lesson", scratch.path("pairs.json"));
        Driver::waitUntil([&driver] {
            return driver.window.findChild<QLabel*>("question")->accessibleName() == "How often is a guess right?";
        });
        driver.waitFor();
        driver.click("Explain");
        QCOMPARE(wordsOfLesson(driver), "The answer: More.\n\nThe second of {A, B} is certain.");
        QCOMPARE(driver.chartView()->chart().panels[1].title, "Right guesses: 75%");

        driver.trigger("Make a Worksheet to Print…");
        Driver::accept(driver.waitForDialog("Make a Worksheet"));
        driver.enterFile("Save Worksheet", scratch.path("sheet.pdf"));
        Driver::accept(driver.waitForDialog("Files Written"));
        const QString sheet = textOfHomework(scratch.path("sheet.pdf"));
        VERIFY_CONTAINS(sheet, "How often is a guess right?");
        QVERIFY(!sheet.contains("75%") && !sheet.contains("certain"));
        VERIFY_CONTAINS(textOfHomework(scratch.path("sheet-answers.pdf")), "Pairs 75%");

        VERIFY_CONTAINS(sheet, "pairs.json");
        VERIFY_CONTAINS(sheet, "The share of the assignments that are guessed by a recruiter");

        // A slider that was moved changes neither what the answer is for, nor where the lesson starts.
        QTest::keyClick(driver.find("control:sizes"), Qt::Key_End);
        driver.waitFor();
        VERIFY_CONTAINS(wordsOfLesson(driver), "starting values. Block size: 2.");
        driver.trigger("Edit This Lesson…");
        form = driver.waitForDialog("Save as a Lesson");
        QCOMPARE(driver.find<QLineEdit>("predictions[1]", form)->text(), "More");
        QCOMPARE(driver.find<QLineEdit>("starts[0]", form)->text(), "2");

        // Its author then sees it as a student will.
        Driver::accept(form);
        driver.enterFile("Save Lesson", scratch.path("again.json"));
        VERIFY_SOON(wordsOfLesson(driver).startsWith("Choose your prediction"));
        driver.click("predictions[0]");
        QCOMPARE(driver.find<QSlider>("control:sizes")->value(), 0);
    }

    void anExampleThatIsOpenedOnLearnIsShown() {
        const Driver driver;
        driver.openLearnTab("Lessons");
        driver.trigger(toQt(loadExample("surgery").title));
        VERIFY_SOON(driver.find<QTabBar>("pages")->currentIndex() == 0);
    }

    void aWorksheetHasOnePageForEachLesson() {
        const auto lesson = std::make_shared<const Lesson>(loadLesson(":/lessons/06-blocks.json"));
        const LessonRun run = runLesson(lesson, lesson->start());
        const Scratch scratch;
        writeDocument(worksheetDocument(std::vector<SetLesson>(10, {"Blocks", {}, {run, run}})),
                      scratch.path("ten.pdf"));
        QCOMPARE(textOfHomework(scratch.path("ten.pdf")).count('\f'), 10);
    }

    void aLessonFileOpensOrIsExplained() {
        const Scratch scratch;
        const Driver driver;
        driver.openLearnTab("Lessons");
        const auto openFileWith = [&](const QString& json) {
            driver.choose("Lesson", "Open a lesson file…");
            driver.enterFile("Open Lesson", scratch.write("mine.json", json.toStdString()));
        };
        openFileWith(R"({"title": "Mine"})");
        auto* message = qobject_cast<QMessageBox*>(driver.waitForDialog("Could not open"));
        VERIFY_CONTAINS(message->text(), "question: This key is missing");
        Driver::accept(message);

        // The manual's example must work as printed.
        const QString example = QString(bytesOf(":/docs/teaching.md")).section("```json", 1).section("```", 0, 0);
        openFileWith(example);
        VERIFY_SOON(driver.chartView()->chart().title == "Efron's coin (1 trial)");

        // Without `one_trial`, a lesson shows its means.
        openFileWith(QString(example).remove(QRegularExpression(R"("one_trial"[\s\S]*?\n  \},)")));
        VERIFY_SOON(driver.chartView()->chart().isEmpty());
        driver.click("predictions[0]");
        driver.waitFor();
        QCOMPARE(driver.chartView()->chart().panels.at(0).points.at(0).caption, "5.6"); // 50 C(50, 25) / 2^50
    }

private:
    static void handIn(const Driver& driver, const std::string& path) {
        driver.trigger("Hand In My Answers…");
        QDialog* form = driver.waitForDialog("Hand In My Answers");
        driver.type("student", "<b>A student</b>", form);
        Driver::accept(form);
        driver.enterFile("Save Homework", path);
        Driver::accept(driver.waitForDialog("Homework Saved"));
    }
};

EVENHAND_TEST(LessonTabTest)

} // namespace evenhand

#include "lesson_tab_test.moc"
