#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/views/figure_folder.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QFontMetricsF>
#include <QPolygonF>
#include <QTransform>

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

QString layoutFault(const Chart& chart) {
    ChartLayout layout = layOut(chart, fittedRanges(chart), Theme::forPrint(), chartSize);
    std::erase_if(layout.texts, [](const PlacedText& text) { return text.text.isEmpty(); });
    for (size_t i = 0; i < layout.texts.size(); ++i) {
        const QPolygonF ink = inkOf(layout.texts[i]);
        if (!QRectF(QPointF(), chartSize).contains(ink.boundingRect())) {
            return layout.texts[i].text + " is cut off";
        }
        for (size_t j = 0; j < i; ++j) {
            if (ink.intersects(inkOf(layout.texts[j]))) {
                return layout.texts[i].text + " overlaps " + layout.texts[j].text;
            }
        }
    }
    for (const Panel& panel : chart.panels) {
        for (const Point& point : panel.points) {
            if (!point.label.isEmpty() &&
                std::ranges::find(layout.texts, point.label, &PlacedText::text) == layout.texts.end()) {
                return point.label + " found no place";
            }
        }
    }
    return {};
}

Chart chartOfOnePoint(double x) {
    return {.panels = {{.x = {.include = {0}}, .points = {{.at = {x, 1}}}}}};
}

} // namespace

class ChartsTest : public QObject {
    Q_OBJECT

private slots:
    void noLabelOverlapsOrIsCutOff() {
        std::vector<Study> studies{withDesigns(11)};
        if (isLongRun()) {
            studies.insert(studies.end(), {withDesigns(3), withDesigns(20)});
        }
        const Names withEveryView{"oncology-interim", "selection-bias", "staggered-centres", "three-doses"};
        for (const std::string& name : isLongRun() ? exampleNames() : withEveryView) {
            studies.push_back(loadExample(name));
            studies.back().trials = 20;
            studies.back().scenarios.resize(std::min<size_t>(studies.back().scenarios.size(), 3));
        }
        for (const Study& study : studies) {
            const Results results = isLongRun() ? resultsOf(study) : simulate(makePreviewPlan(study, nullptr, {}));
            for (const ChartKind& kind : chartKinds()) {
                const Chart chart = buildChart(kind, results, {});
                const QString fault = layoutFault(chart);
                QVERIFY2(fault.isEmpty(), qPrintable(toQt(study.title) + ", " + chart.title + ": " + fault));
            }
        }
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
            return buildChart(*std::ranges::find(chartKinds(), "Bias", &ChartKind::tab), results, {}).notes.join(' ');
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
                        "Minimization (by age, residual), N=40\nCorrect guesses");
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
            return buildChart(*std::ranges::find(chartKinds(), view, &ChartKind::view), results, {});
        };
        // Only A, which has no effect, can differ between the designs: B is always found.
        const Chart arms =
            chartOf("By design and analysis",
                    "'arms': ['C', 'A', 'B'], 'scenarios': [{'n': 120, 'effect': [0, 99], 'selection_bias': 2}]");
        QVERIFY(arms.title.startsWith("Rejections"));
        VERIFY_CONTAINS(arms.sentence, "type I error");

        const Chart sizes =
            chartOf("Against sample size", R"('scenarios': [{'name': 'a', 'n': 12, 'effect': 0, 'selection_bias': 1},
            {'name': 'b', 'n': 24, 'effect': 0, 'selection_bias': 1, 'recruiter_error': 0.5}])");
        VERIFY_CONTAINS(sizes.sentence, "only sample sizes that share all else");
    }
};

EVENHAND_TEST(ChartsTest)

} // namespace evenhand

#include "charts_test.moc"
