#include "core/advice/plan_advice.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/error_target.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/drawing/chart_drawing.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/views/figure_folder.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QFontMetricsF>
#include <QPolygonF>
#include <QTransform>

#include <qcustomplot.h>
#include <set>

namespace evenhand {
namespace {

/// The chart area of a 1366×768 window.
constexpr QSize chartSize(948, 586);

Study withDesigns(int count) {
    Study study = quickStudyWithModels();
    study.trials = 60;
    while (std::ssize(study.designs) < count) {
        study.designs.push_back(newDesign(study, "blocks"));
        setParameter(study.designs.back(), "sizes", Numbers{2.0 * static_cast<double>(study.designs.size())});
    }
    return study;
}

/// What the text really covers.
QPolygonF inkOf(const PlacedText& text) {
    const QPointF pivot(text.box.right(), text.box.center().y());
    const QRectF ink = QFontMetricsF(text.font).boundingRect(text.box, text.flags, text.text).adjusted(0, 1, 0, -1);
    return QTransform::fromTranslate(pivot.x(), pivot.y()).rotate(text.angle).map(QPolygonF(ink.translated(-pivot)));
}

QString faultOf(ChartLayout layout, QSize size) {
    std::erase_if(layout.texts, [](const PlacedText& text) { return text.text.isEmpty(); });
    std::vector<QPolygonF> inks;
    for (const PlacedText& text : layout.texts) {
        const QPolygonF ink = inkOf(text);
        if (!QRectF(QPointF(), size).contains(ink.boundingRect())) {
            return text.text + " is cut off";
        }
        for (size_t other = 0; other < inks.size(); ++other) {
            if (ink.boundingRect().intersects(inks[other].boundingRect())) {
                return text.text + " overlaps " + layout.texts[other].text;
            }
        }
        inks.push_back(ink);
    }
    return {};
}

QString layoutFault(const Chart& chart) {
    return faultOf(layOut(chart, fittedRanges(chart), Theme::forPrint(), chartSize), chartSize);
}

/// It looks for each text itself, and does not rely on what the layout says that it left out.
QString firstMissingText(const Chart& chart, const ChartLayout& layout) {
    QStringList placed;
    for (const PlacedText& text : layout.texts) {
        placed.append(text.text);
    }
    for (const Panel& panel : chart.panels) {
        for (const Point& point : panel.points) {
            for (const QString& text : {point.caption, point.isHollow ? QString() : point.label}) {
                if (!text.isEmpty() && !placed.removeOne(text)) {
                    return text;
                }
            }
        }
        for (const QString& text :
             panel.y.categories + panel.y.categoryNotes + QStringList{panel.title, panel.x.label}) {
            if (!text.isEmpty() && !placed.contains(text)) {
                return text;
            }
        }
    }
    return layout.omitted.value(0);
}

QStringList faultsOfFigures(const std::vector<Chart>& charts) {
    QStringList faults;
    for (const Chart& chart : charts) {
        for (const FigureStyle& wanted : {styleForWidth(85), styleForWidth(170), slideStyle()}) {
            const FigureStyle style = wanted.fittedTo(chart);
            const ChartLayout layout = layOutFigure(chart, fittedRanges(chart), style);
            const QString missing = firstMissingText(chart, layout);
            const QString fault =
                missing.isEmpty() ? faultOf(layout, layoutSizeOf(style)) : missing + " is cut or left out";
            if (!fault.isEmpty()) {
                faults.append(QString("%1 at %2 mm: %3").arg(chart.title).arg(style.widthMm).arg(fault));
            }
        }
    }
    return faults;
}

Results resultsInWindow(Study study) {
    study.hasFixedTrials = true;
    Results results = simulate(planForAnswer(study, nullptr, {}));
    results.advice = adviceByScenario(*results.plan);
    results.curves = settingCurvesOf(*results.plan, 0, {});
    return results;
}

Study withThreeSizes() {
    return studyFrom(
        R"({'trials': 1500, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 'ancova'}], 'recruitment': {'centres': 4, 'duration': 1},
        'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}]},
        'scenarios': [{'n': 20, 'effect': 1}, {'n': 30, 'effect': 1}, {'n': 50, 'effect': 1}],
        'designs': [{'method': 'simple'}, {'method': 'blocks', 'sizes': [2], 'factors': ['centre']}, {'method': 'minimization', 'factors': ['sex']}]})");
}

Chart chartOfOnePoint(double x) {
    return {.panels = {{.x = {.include = {0}}, .points = {{.at = {x, 1}}}}}};
}

} // namespace

class ChartsTest : public QObject {
    Q_OBJECT

private slots:
    void everyFigureIsWholeAtEachWidth_data() {
        QTest::addColumn<QString>("example");
        for (const std::string& name : isLongRun() ? exampleNames() : Names{"selection-bias"}) {
            QTest::newRow(name.c_str()) << toQt(name);
        }
    }

    void everyFigureIsWholeAtEachWidth() {
        QFETCH(QString, example);
        Study study = loadExample(example.toStdString());
        study.trials = 60;
        study.realTrial.rerandomizations = 50;
        if (!isLongRun()) {
            study.scenarios.resize(1);
        }
        std::vector<Chart> charts =
            study.scenarios.empty() ? std::vector<Chart>() : allChartsOf(resultsInWindow(study));
        if (example == "colon-analysis") {
            std::ranges::move(allChartsOf(analyzeRealTrial(study)), std::back_inserter(charts));
            std::ranges::move(allChartsOf(describeCohort(study)), std::back_inserter(charts));
        }
        std::erase_if(charts, std::mem_fn(&Chart::isEmpty));
        QVERIFY(charts.size() > 10);
        const QStringList faults = faultsOfFigures(charts);
        QVERIFY2(faults.isEmpty(),
                 qPrintable(QString("%1 faults:\n%2").arg(faults.size()).arg(faults.mid(0, 6).join('\n'))));
    }

    void noLabelOverlapsInTheWindow() {
        for (const int designs : isLongRun() ? std::vector{3, 11, 20, 100} : std::vector{11}) {
            const Results results = simulate(makePreviewPlan(withDesigns(designs), nullptr, {}));
            for (const ChartKind& kind : chartKinds()) {
                const Chart chart = buildChart(kind, results, {});
                const QString fault = layoutFault(chart);
                QVERIFY2(fault.isEmpty(),
                         qPrintable(QString("%1 designs, %2: %3").arg(designs).arg(chart.title, fault)));
            }
        }
    }

    void eachTabAnswersItsQuestionForAllSizes() {
        Study study = withThreeSizes();
        study.trials = scaledForRun(study.trials);
        const Results results = resultsInWindow(study);
        std::vector<Chart> charts = allChartsOf(results);
        for (const Chart& chart : charts) {
            QVERIFY2(!captionOf(chart).contains("region"), qPrintable(chart.title));
        }
        std::erase_if(charts, [](const Chart& chart) { return !chart.isMain; });
        QCOMPARE(charts.size(), 6U);
        for (const Chart& chart : std::span(charts).subspan(1)) {
            std::set<Cell> scenarios;
            for (const Cells& row : std::span(chart.numbers).subspan(1)) {
                scenarios.insert(row.front());
            }
            QVERIFY2(scenarios.size() == 3, qPrintable(chart.title));
        }
        // R's power.t.test(delta = 1) gives 75% with 30 patients, and 93% with 50.
        QVERIFY2(!isLongRun() || charts[1].sentence.startsWith("With 50 patients, power is 9"),
                 qPrintable(charts[1].sentence));
        VERIFY_CONTAINS(charts[3].sentence, "higher with Permuted blocks (7");
        VERIFY_CONTAINS(charts[3].sentence, "than with Minimization");

        VERIFY_CONTAINS(captionOf(charts[5]), "probability 0.8");
        for (const Chart& chart : charts) {
            const Chart open = withoutSettings(chart);
            QString everything = captionOf(open) + toQt(csvText(open.numbers));
            for (const PlacedText& text : layOutFigure(open, fittedRanges(open), {}).texts) {
                everything += text.text;
            }
            QVERIFY2(!everything.contains(QRegularExpression("block size|probability|\\(p ")), qPrintable(chart.title));
        }
    }

    void aPanelOfOneRowIsDrawnWhereItWasLaidOut() {
        const Results results =
            resultsOf(studyFrom("{'trials': 20, 'scenarios': [{'n': 8}], 'designs': [{'method': 'blocks'}]}"));
        const Chart chart = buildChart("Right guesses", results, {});
        const FigureStyle style = styleForWidth(85).fittedTo(chart);
        const ChartLayout layout = layOutFigure(chart, fittedRanges(chart), style);
        QCustomPlot plot;
        plot.setViewport({{}, layoutSizeOf(style)});
        drawChart(plot, chart, layout, Theme::forPrint());
        plot.replot();
        QVERIFY(layout.panels[0].area.height() < 50);
        QCOMPARE(plot.axisRect()->rect(), layout.panels[0].area);
    }

    void aChartOfBiasSaysThatGuessesHaveNoEffectInIt() {
        Study study = withThreeSizes();
        study.trials = 20;
        const auto sentence = [&study] { return buildChart("Error of the estimate", resultsOf(study), {}).sentence; };
        VERIFY_CONTAINS(sentence(), "assumes that recruiters do not act on their guesses");
        study.blinding = Blinding::DoubleBlind;
        QVERIFY(!sentence().contains("recruiters"));
    }

    void noiseIsNotCalledAGainForTheRecruiter() {
        const Results results = resultsOf(studyFrom(R"({'trials': 300, 'scenarios': [{'n': 30, 'ratio': [1, 2]}],
            'designs': [{'method': 'blocks', 'sizes': [3, 6]}]})"));
        VERIFY_CONTAINS(buildChart("Allocation probability by position", results, {}).sentence,
                        "No design clearly leaves");
    }

    void theViewsOfADataFileAreReadable() {
        for (const OutcomeKind* kind : outcomeKinds()) {
            Study study = loadExample("colon-analysis");
            study.outcome = Outcome{kind->defaults};
            std::get<FilePopulation>(study.population).response = kind->key == "normal" ? "time" : "status";
            const CohortReport report = describeCohort(study);
            for (const CohortView& view : cohortViews()) {
                const Chart chart = view.build(report, 2);
                QVERIFY2(!chart.numbers.empty() || view.tab == "Proportional hazards", qPrintable(view.tab));
                QCOMPARE(layoutFault(chart), "");
            }
        }
    }

    void everyChartCopesWithTheSmallestStudies() {
        Study oneTrial = quickStudyWithModels();
        oneTrial.trials = 1;
        oneTrial.scenarios = {{"tiny", 2, {1}}};
        const Study multicentre = studyFrom(
            "{'trials': 3, 'population': {'covariates': [{'name': 'age', 'effect': 2}], 'factors': [{'name': 'old', "
            "'from': 'age', 'cuts': [0], 'misrecorded': 0.1}]}, 'recruitment': {'centres': 3, 'duration': 1}, "
            "'outcome': {'type': 'binary'}, 'scenarios': [{'n': 2, 'effect': 2}], 'designs': [{'method': 'blocks', "
            "'factors': ['centre']}], 'analyses': [{'test': 'logistic', 'covariates': ['age']}]}");
        for (const Study& study :
             {oneTrial, multicentre,
              studyFrom("{'trials': 3, 'scenarios': [{'n': 2}], 'designs': [{'method': 'blocks'}]}")}) {
            const Results results = simulate(makePreviewPlan(study, nullptr, {}));
            ChartView view;
            for (const ChartKind& kind : chartKinds()) {
                if (!kind.appliesTo(*results.plan, {})) {
                    continue;
                }
                view.setChart(buildChart(kind, results, {}), true);
                QVERIFY(!view.chart().sentence.isEmpty());
                QVERIFY2(!view.chart().sentence.contains("nan"), qPrintable(view.chart().sentence));
                for (const PanelFrame& frame : view.chartLayout().panels) {
                    QVERIFY(frame.range.x.lower < frame.range.x.upper && frame.range.y.lower < frame.range.y.upper);
                }
                for (const Cells& row : view.chart().numbers) {
                    QCOMPARE(row.size(), view.chart().numbers.front().size());
                }
            }
        }
    }

    void theBiasChartSaysWhyEveryDesignIsOff() {
        const auto notesFor = [](const Study& study) {
            const Results results = simulate(makePreviewPlan(study, nullptr, {}));
            return buildChart("Error of the estimate", results, {}).notes.join(' ');
        };
        Study study = quickStudyWithModels();
        study.biasAgainst = BiasAgainst::Effect;
        VERIFY_CONTAINS(notesFor(study), "population-average");
        parametersIn<SurvivalOutcome>(study).effectModel = EffectModel::TimeScaling;
        VERIFY_CONTAINS(notesFor(study), "only for exponential survival");
    }

    void axesHoldStillWhileResultsArrive() {
        const Ranges first = steadyRanges(chartOfOnePoint(10), {}, false);
        QCOMPARE(steadyRanges(chartOfOnePoint(11), first, false)[0].x.upper, first[0].x.upper);
        QCOMPARE(steadyRanges(chartOfOnePoint(9), first, true)[0].x.upper, first[0].x.upper);
        QVERIFY(steadyRanges(chartOfOnePoint(20), first, false)[0].x.upper > 20);
        QVERIFY(steadyRanges(chartOfOnePoint(1), first, true)[0].x.upper < 2);
    }

    void chartsHoverAndZoom() {
        const Driver driver;
        driver.waitFor();
        driver.showTab("Trade-off");
        ChartView* view = driver.chartView();
        const auto frame = [view] { return view->chartLayout().panels.front(); };
        VERIFY_CONTAINS(view->hoverTextAt(frame().pixelOf(driver.plotted("Minimization").front())),
                        "Minimization (by age, residual), N=40\nRight guesses");
        const double before = frame().range.x.upper;
        QTest::keyClick(view, Qt::Key_Plus);
        QVERIFY(frame().range.x.upper < before);
        QCOMPARE(view->rangesForExport().front().x.upper, frame().range.x.upper);
        QTest::keyClick(view, Qt::Key_0);
        QCOMPARE(frame().range.x.upper, fittedRanges(view->chart()).front().x.upper);
    }

    void aFolderOfFiguresForetellsEveryFile() {
        Chart chart;
        chart.table.rows = {{"1"}};
        std::vector<Chart> charts;
        for (const char* title : {"Balance on 性別", "Balance on 年齢", "Balance on 年齢"}) {
            chart.title = title;
            charts.push_back(chart);
        }
        charts.emplace_back();
        QStringList written;
        FigureFolder folder([&written](const std::string& name, const std::string&) { written << toQt(name); }, "svg");
        const QStringList foretold = folder.namesFor(charts);
        std::ranges::for_each(charts, [&folder](const Chart& one) { folder.add(one); });
        QCOMPARE(written, (QStringList{"balance-on.svg", "balance-on.csv", "balance-on.txt", "balance-on-2.svg",
                                       "balance-on-2.csv", "balance-on-2.txt"}));
        QCOMPARE(foretold, written);
    }

    void numbersShowOnlyTheDigitsTheyHave() {
        QCOMPARE(valueWithInterval(shareOf(0.718, 1000), true), "72% (95% Monte Carlo interval 69 to 75)");
        QCOMPARE(valueText(shareOf(0.718, 100'000), true), "71.8%");
        QCOMPARE(valueText({-0.12345, 0.004, 100}, false), "−0.123");
        QCOMPARE(valueText({-0.0001, 0.04, 100}, false), "0.00");
        QCOMPARE(valueText({}, true), "–");
    }

    void aNameWithACommaSurvivesItsField() {
        for (const Names& names : {Names{"Alive, at home", "Dead"}, Names{"0", "1/2"}, Names()}) {
            QCOMPARE(readNames(namesText(names)), names);
        }
    }

    void fieldsReadBothDecimalMarks() {
        QCOMPARE(readNumbers("0,5; 0,6"), (Numbers{0.5, 0.6}));
        QCOMPARE(readNumbers("0.5,0.6, 1"), (Numbers{0.5, 0.6, 1}));
        QCOMPARE(readNumbers("1,2,3"), (Numbers{1, 2, 3}));
        QCOMPARE(readWholeNumbers("100,200 500"), (std::vector{100, 200, 500}));
        VERIFY_CONTAINS(errorOf([] { readWholeNumbers("1,000"); }), "no thousands separator");
        QCOMPARE(readRatios("1 : 2, 2:3"), (std::vector<Ratio>{{1, 2}, {2, 3}}));
    }

    void powerChartsNameWhatTheyShow() {
        const auto chartOf = [](const char* view, const std::string& keys) {
            const Results results = resultsOf(
                studyFrom(R"({'trials': 100, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't', 'sides': 1}],
                'designs': [{'method': 'simple'}, {'method': 'blocks', 'sizes': [6]}], )" +
                          keys + "}"));
            return buildChart(view, results, {});
        };
        // Only A, which has no effect, can differ between the designs: B is always found.
        const Chart arms =
            chartOf("By analysis",
                    "'arms': ['C', 'A', 'B'], 'scenarios': [{'n': 120, 'effect': [0, 99], 'selection_bias': 2}]");
        QVERIFY(arms.title.startsWith("Power or type I error"));
        VERIFY_CONTAINS(arms.sentence, "type I error");

        const Chart sizes =
            chartOf("Type I error", R"('scenarios': [{'name': 'a', 'n': 12, 'effect': 0, 'selection_bias': 1},
            {'name': 'b', 'n': 24, 'effect': 0, 'selection_bias': 1, 'recruiter_error': 0.5}])");
        QVERIFY2(sizes.panels.at(0).y.headingRows.isEmpty(), "Only sizes that share all else stand together.");
    }
};

EVENHAND_TEST(ChartsTest)

} // namespace evenhand

#include "charts_test.moc"
