#include "core/allocation/catalogue.h"
#include "core/simulation/trial.h"
#include "core/tasks/teaching/classroom.h"
#include "core/tasks/teaching/guessing_game.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/real_trial/histogram.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/lessons/lesson_chart.h"
#include "ui/pages/page.h"
#include "ui/widgets/text.h"
#include "ui/window/manual_window.h"

#include "ui/lessons/glossary_label.h"
#include <QCoreApplication>
#include <QDir>
#include <QLineEdit>
#include <QMessageBox>
#include <QRegularExpression>
#include <QRegularExpressionMatch>
#include <QTableWidget>
#include <QTextBrowser>
#include <QToolTip>

namespace evenhand {
namespace {

void press(Driver& driver, Qt::Key key) {
    QTest::keyClick(&driver.window, key);
    QCoreApplication::processEvents();
}

void openLearnTab(const Driver& driver, const QString& tab) {
    driver.showPage("Learn");
    driver.showTab(tab);
    driver.waitFor();
}

} // namespace

class LearnPageTest : public QObject {
    Q_OBJECT

private slots:
    void lessonStepsShowTheEnginesProbabilities() {
        Driver driver;
        openLearnTab(driver, "Step through a trial");
        const auto plan = planClassroom(classroomStudy());
        const Patients patients = classPatients(*plan, 0, {{{3, 0}, 1}, {{3, 1}, 1}});
        const std::unique_ptr<Procedure> minimizer = plan->cells[1].procedure.start(patients);
        RandomStream draws(plan->cells[1].allocationKey, 0);
        for (size_t patient = 0; patient < 8; ++patient) {
            if (patient == 3) {
                driver.choose("Next patient: sex", "male");
                driver.choose("stage", "late");
                VERIFY_CONTAINS(driver.chartView()->chart().title, "Patient 4 of 24: male, late");
            }
            const std::vector<Bar> shown = driver.chartView()->chart().panels.at(1).bars;
            QCOMPARE(shown.at(0).width, minimizer->options(patient)[0].probability);
            const Arm arm = assign(*minimizer, patient, draws.coarseUniform());
            driver.click("Step");
            VERIFY_CONTAINS(driver.chartView()->chart().panels[1].explanation,
                            arm == 0 ? "The draw gives A" : "The draw gives B");
            press(driver, Qt::Key_Right);
        }
        driver.click("Back");
        VERIFY_CONTAINS(driver.chartView()->chart().title, "Patient 8");
        driver.click("Play");
        VERIFY_SOON(driver.chartView()->chart().title.contains("Patient 9"));
        QVERIFY(driver.study() == quickStudy());
    }

    void aBlockIsSeenToFill() {
        const auto plan = planClassroom(classroomStudy());
        const Patients patients = classPatients(*plan, 0);
        for (size_t moment = 0; moment < 16; ++moment) {
            std::vector<Token> block = stepChart(*plan, {0}, patients, moment).panels[0].board.tokens;
            std::erase_if(block, [](const Token& token) { return token.at.y() != 3; });
            QCOMPARE(block.size(), 4U);
            QCOMPARE(std::ranges::count(block, std::optional<size_t>(0), &Token::series), 2);
            QCOMPARE(static_cast<size_t>(std::ranges::count(block, false, &Token::isEmptyPlace)),
                     moment / 2 % 4 + moment % 2);
        }
    }

    void aTermShowsItsDefinitionOnFocus() {
        const Driver driver;
        openLearnTab(driver, "Paths");
        auto* terms = driver.find<QLabel>("terms");
        terms->setFocus();
        QTest::keyClick(terms, Qt::Key_Tab);
        QCOMPARE(QToolTip::text(),
                 plainToolTip("Imbalance: The difference between the numbers of patients in the arms."));
        const GlossaryLabel label("", "<b>Blocks</b> and blocks");
        QVERIFY(label.text().count("<a ") == 1 && label.text().contains("&lt;b&gt;"));
    }

    void lessonViewsTakeEveryProcedure() {
        const Driver driver;
        openLearnTab(driver, "Paths");
        for (size_t index = 0; index < methods().size(); index += isLongRun() ? 1 : 13) {
            const Method& method = methods()[index];
            driver.trigger(toQt(method.name), driver.find("designs[0].method"));
            for (const char* tab : {"Step through a trial", "Paths", "Be the recruiter", "Build a test"}) {
                openLearnTab(driver, tab);
                QVERIFY2(!driver.chartView()->chart().panels.empty(), method.key.c_str());
            }
        }
    }

    void lessonGameRewardsCounting() {
        Driver driver;
        openLearnTab(driver, "Be the recruiter");
        const auto plan = planClassroom(classroomStudy());
        int lead = 0;
        int right = 0;
        for (const Arm arm : Trial(*plan, 0, 1, {}).allocationOf(plan->cells[0]).arms) {
            press(driver, lead < 0 ? Qt::Key_B : Qt::Key_A);
            right += (lead < 0) == (arm == 1) ? 1 : 0;
            lead += arm == 1 ? 1 : -1;
        }
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(), QString("You were right %1 times of 24").arg(right));
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "guess the arm with fewer");
        // Equal arms, so the false effect is 2η times the lead of right guesses over wrong ones, per patient.
        VERIFY_NEAR(driver.chartView()->chart().table.rows[1][2].toDouble(), 2 * pickingBias * (2 * right - 24) / 24,
                    0.005);
        driver.choose("Procedure", "(hidden)");
        VERIFY_CONTAINS(driver.chartView()->chart().title, "the procedure is hidden");
    }

    void lessonGameGivesNoHiddenProcedureAway() {
        const auto plan = planClassroom(classroomStudy());
        const auto played = [&plan](std::optional<size_t> design) {
            Game game;
            game.design = design;
            game.guesses.assign(20, 0);
            return gameChart(*plan, game);
        };
        const Chart hidden = played(std::nullopt);
        QVERIFY(std::isnan(std::get<double>(hidden.numbers.back().back())));
        QVERIFY(hidden.table.rows != played(hiddenDesignOf(*plan, Game().number)).table.rows);
    }

    void lessonHistogramColoursWhatItsSentenceCounts() {
        for (const double observed : {0.0, 0.1, -0.2, 0.9}) {
            const Numbers statistics{-2, -0.3, -0.1, 0, 0.05, 0.1, 0.2, 0.9};
            Chart chart;
            addHistogram(chart, statistics, {}, planClassroom(classroomStudy())->analyses[0], {observed, 0.44, 4});
            double coloured = 0;
            for (size_t bar = 0; bar < chart.panels[0].bars.size(); ++bar) {
                coloured += chart.panels[0].bars[bar].series == 1 ? 8 * std::get<double>(chart.numbers[bar + 1][2]) : 0;
            }
            QCOMPARE(coloured, static_cast<double>(std::ranges::count_if(statistics, [observed](double one) {
                         return std::abs(one) >= std::abs(observed);
                     })));
        }
    }

    void lessonTestIsBuiltDrawByDraw() {
        const Driver driver;
        openLearnTab(driver, "Build a test");
        driver.click("Draw once");
        driver.click("Draw 100");
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "of 101 draws");
        VERIFY_CONTAINS(driver.find<QLabel>("test_size")->text(), "8,");
        driver.click("List all sequences");
        QCOMPARE(driver.find<QTableWidget>()->rowCount(), 36);
        QCOMPARE(driver.find<QTableWidget>()->item(35, 2)->text(), "0.0278");
    }

    void lessonsAllOpenAndTheirResultsBearThemOut() {
        SKIP_UNLESS_LONG_RUN();
        Driver driver;
        openLearnTab(driver, "Lessons");
        QCOMPARE(builtInLessons().size(), 12U);
        for (const std::string& path : builtInLessons()) {
            const auto lesson = std::make_shared<const Lesson>(loadLesson(path));
            driver.waitFor();
            QCOMPARE(driver.find<QLabel>("question")->accessibleName(), toQt(lesson->question));
            QVERIFY2(driver.chartView()->chart().isEmpty(), "The results would spoil the prediction.");
            driver.click(toQt(placeOf("predictions", lesson->answer)));
            driver.click("Explain");
            const LessonRun run = runLesson(lesson, lesson->start());
            QVERIFY(lesson->claims.size() >= 2 && lesson->controls.size() >= 2);
            for (const LessonClaim& claim : lesson->claims) {
                QVERIFY2(run.bearsOut(claim), fmt::format("{}: {} against {}", path, run.valueOf(claim.first).value,
                                                          run.valueOf(claim.second).value)
                                                  .c_str());
            }
            for (const LessonPassage& passage : lesson->explanation) {
                QVERIFY2(run.bearsOutAll(passage.conditions) || passage.otherwise.empty(),
                         "A lesson starts where its point shows.");
                for (const auto& part : passage.text) {
                    QVERIFY2(part.first.find_first_of("0123456789") == std::string::npos,
                             "A number was typed, not computed.");
                }
            }
            QVERIFY(driver.find("question")->isVisible());
            QCOMPARE(driver.find<QLabel>("explanation")->accessibleName(),
                     "You were right: " + toQt(lesson->predictions[lesson->answer]) + ".\n\n" +
                         explanationOf(run, true));
            QCOMPARE(driver.chartView()->chart().numbers, lessonChart(run).numbers);
            driver.click("Next");
        }
    }

    void lessonControlsCarryOverToCompare() {
        Driver driver;
        openLearnTab(driver, "Lessons");
        driver.choose("Lesson", "4. Blocks and their last patient");
        driver.click("Explain");
        QTest::keyClick(driver.find("control:sizes"), Qt::Key_End);
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("explanation")->accessibleName(),
                        "Your block size has 9.1%"); // 1/(m + 1), for a block of 2m
        QVERIFY(!driver.find<QLabel>("explanation")->accessibleName().contains("do not show"));
        driver.click("Open in Compare");
        QCOMPARE(driver.find<QLineEdit>("designs[1].sizes")->text(), "20");
        QCOMPARE(driver.study().title, "Blocks and their last patient");
    }

    void lessonSaysWhatIsTrueAtBothEndsOfASlider() {
        Driver driver;
        openLearnTab(driver, "Lessons");
        driver.choose("Lesson", "6. Minimization and its p");
        driver.click("Explain");
        QTest::keyClick(driver.find("control:p"), Qt::Key_Home);
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("explanation")->accessibleName(), "has become a coin");
        QTest::keyClick(driver.find("control:p"), Qt::Key_End);
        driver.waitFor();
        QVERIFY(!driver.find<QLabel>("explanation")->accessibleName().contains("right guesses fall"));
    }

    void lessonOfATeacherOpensOrIsExplained() {
        const Scratch scratch;
        const Driver driver;
        openLearnTab(driver, "Lessons");
        driver.choose("Lesson", "Open your own…");
        driver.enterFile("Open Lesson", scratch.write("mine.json", R"({"title": "Mine"})"));
        auto* message = qobject_cast<QMessageBox*>(driver.waitForDialog("Could not open"));
        VERIFY_CONTAINS(message->text(), "question: This key is missing");
        Driver::accept(message);
        // The manual's example must work as printed.
        const QString example = QString(bytesOf(":/docs/teaching.md")).section("```json", 1).section("```", 0, 0);
        driver.choose("Lesson", "Open your own…");
        driver.enterFile("Open Lesson", scratch.write("mine.json", example.toStdString()));
        COMPARE_SOON(driver.find<QLabel>("question")->accessibleName(),
                     toQt(parseLesson(example.toStdString(), "").question));
    }

    void lessonsArePresentedInLargeType() {
        Driver driver;
        openLearnTab(driver, "Paths");
        const int usual = driver.chartView()->fontMetrics().height();
        press(driver, Qt::Key_F11);
        QVERIFY(driver.window.isFullScreen() && driver.chartView()->fontMetrics().height() > usual);
        VERIFY_CONTAINS(driver.chartView()->chart().title, "seed 1");
        press(driver, Qt::Key_Escape);
        QVERIFY(!driver.window.isFullScreen() && driver.chartView()->fontMetrics().height() == usual);
    }

    void theManualOpensAtTheTopicAndItsLinksLeadSomewhere() {
        Driver driver;
        driver.waitFor();
        const QRect panel = driver.chartView()->chartLayout().panels[0].area;
        VERIFY_CONTAINS(driver.chartView()->hoverTextAt(panel.bottomLeft() + QPoint(20, 25)),
                        "share of trials that reject");
        driver.find("designs[1].sizes")->setFocus();
        press(driver, Qt::Key_F1);
        auto* manual = static_cast<ManualWindow*>(driver.waitForDialog("Evenhand Manual"));
        VERIFY_CONTAINS(driver.find<QTextBrowser>({}, manual)->toPlainText().left(30), "Methods");
        for (const Page* page : driver.window.findChildren<Page*>()) {
            QVERIFY2(manual->showTopic(page->helpTopic()), qPrintable(page->helpTopic()));
        }
        std::map<QString, QString> sourceOfTopic; // In this order, each page is laid out only once.
        for (const QString& name : QDir(":/docs").entryList({"*.md"})) {
            for (const QRegularExpressionMatch& link : QRegularExpression(R"(\]\(([\w-]+\.md)?(#[\w-]+)?\))")
                                                           .globalMatch(QString(bytesOf(":/docs/" + name)))) {
                const QString topic = (link.captured(1).isEmpty() ? name : link.captured(1)) + link.captured(2);
                sourceOfTopic[topic] = name;
            }
        }
        QVERIFY(sourceOfTopic.size() > 20);
        for (const auto& [topic, source] : sourceOfTopic) {
            QVERIFY2(manual->showTopic(topic), qPrintable(source + " links to " + topic));
        }
    }
};

EVENHAND_TEST(LearnPageTest)

} // namespace evenhand

#include "learn_page_test.moc"
