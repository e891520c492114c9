#include "core/allocation/catalogue.h"
#include "core/simulation/trial.h"
#include "core/tasks/teaching/classroom.h"
#include "core/tasks/teaching/guessing_game.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/real_trial/histogram.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/pages/page.h"
#include "ui/widgets/text.h"
#include "ui/window/manual_window.h"

#include "ui/lessons/glossary_label.h"
#include <QDir>
#include <QRegularExpression>
#include <QRegularExpressionMatch>
#include <QTableWidget>
#include <QTextBrowser>
#include <QToolTip>

namespace evenhand {

class LearnPageTest : public QObject {
    Q_OBJECT

private slots:
    void lessonStepsShowTheEnginesProbabilities() {
        Driver driver;
        driver.openLearnTab("Step through a trial");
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
            driver.press(Qt::Key_Right);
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
        driver.openLearnTab("Paths");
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
        driver.openLearnTab("Paths");
        for (size_t index = 0; index < methods().size(); index += isLongRun() ? 1 : 13) {
            const Method& method = methods()[index];
            driver.trigger(toQt(method.name), driver.find("designs[0].method"));
            for (const char* tab : {"Step through a trial", "Paths", "Be the recruiter", "Build a test"}) {
                driver.openLearnTab(tab);
                QVERIFY2(!driver.chartView()->chart().panels.empty(), method.key.c_str());
            }
        }
    }

    void lessonGameRewardsCounting() {
        Driver driver;
        driver.openLearnTab("Be the recruiter");
        const auto plan = planClassroom(classroomStudy());
        int lead = 0;
        int right = 0;
        for (const Arm arm : Trial(*plan, 0, 1, {}).allocationOf(plan->cells[0]).arms) {
            driver.press(lead < 0 ? Qt::Key_B : Qt::Key_A);
            right += (lead < 0) == (arm == 1) ? 1 : 0;
            lead += arm == 1 ? 1 : -1;
        }
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(), QString("You were right %1 times of 24").arg(right));
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "guess the arm with fewer");
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "for this one sequence only");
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

    void aLegendLooksLikeItsMarks() {
        const auto plan = planClassroom(classroomStudy());
        const Chart empty = randomizationTestChart(handCalculationOf(*plan, 0), 0);
        QVERIFY(keyOf(empty, 0) == SeriesKey::Bar && keyOf(empty, 1) == SeriesKey::Bar);
        const Chart game = gameChart(*plan, {.design = 0, .guesses = {0, 1}});
        QVERIFY(keyOf(game, 0) == SeriesKey::Line && keyOf(game, 2) == SeriesKey::DashedLine);
        const Chart paths = pathsChart(*plan, {latticeOf(plan->cells[0].procedure, classPatients(*plan, 0), {})}, 0);
        QVERIFY(keyOf(paths, 0) == SeriesKey::Marker && keyOf(paths, 1) == SeriesKey::Line &&
                keyOf(paths, 2) == SeriesKey::Line);
    }

    void theTabsStayInPlace() {
        const Driver driver;
        const auto placeOfTabsOn = [&driver](const QString& tab) {
            driver.openLearnTab(tab);
            return driver.find<ViewTabs>()->mapTo(&driver.window, QPoint());
        };
        QCOMPARE(placeOfTabsOn("Lessons"), placeOfTabsOn("Paths"));
    }

    /// The sizes are those of the chart on a screen of 1366 by 768, in the window and in presentation mode.
    void minimizationsTableGrowsWhenPresented() {
        const auto plan = planClassroom(classroomStudy());
        const Chart chart = stepChart(*plan, {0, 1}, classPatients(*plan, 0), 6);
        const auto sizeOfTableAt = [&chart](int pixels, QSize size) {
            Theme theme = Theme::forPrint();
            theme.font.setPixelSize(pixels);
            const std::vector<PlacedText> texts = layOut(chart, fittedRanges(chart), theme, size).texts;
            return std::ranges::find(texts, "female", &PlacedText::text)->font.pixelSize();
        };
        QVERIFY(sizeOfTableAt(20, {1330, 520}) >= sizeOfTableAt(15, {920, 490}) + 3);
    }

    void lessonTestIsBuiltDrawByDraw() {
        const Driver driver;
        driver.openLearnTab("Build a test");
        driver.click("Draw once");
        driver.click("Draw 100");
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "of 101 draws");
        VERIFY_CONTAINS(driver.find<QLabel>("test_size")->text(), "8,");
        driver.click("List all sequences");
        QCOMPARE(driver.find<QTableWidget>()->rowCount(), 36);
        QCOMPARE(driver.find<QTableWidget>()->item(35, 2)->text(), "0.0278");
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "the exact p-value");
        driver.press(Qt::Key_PageUp);
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(), "of 100 draws");
    }

    void lessonsArePresentedInLargeType() {
        Driver driver;
        driver.openLearnTab("Paths");
        const int usual = driver.chartView()->fontMetrics().height();
        driver.press(Qt::Key_F11);
        QVERIFY(driver.window.isFullScreen() && driver.chartView()->fontMetrics().height() > usual);
        VERIFY_CONTAINS(driver.chartView()->chart().title, "seed 1");
        driver.press(Qt::Key_Escape);
        QVERIFY(!driver.window.isFullScreen() && driver.chartView()->fontMetrics().height() == usual);
    }

    void theManualOpensAtTheTopicAndItsLinksLeadSomewhere() {
        Driver driver;
        driver.waitFor();
        const QRect panel = driver.chartView()->chartLayout().panels[0].area;
        VERIFY_CONTAINS(driver.chartView()->hoverTextAt(panel.bottomLeft() + QPoint(20, 25)),
                        "share of trials that reject");
        driver.find("designs[1].sizes")->setFocus();
        driver.press(Qt::Key_F1);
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
#include "ui/views/view_tabs.h"
