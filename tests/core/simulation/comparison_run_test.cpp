#include "core/advice/plan_advice.h"
#include "core/tasks/comparison/comparison_run.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// Its target of events is out of reach, which gives a warning.
Study studyWithAWarning() {
    Study study = studyFrom(R"({'trials': 60,
        'outcome': {'type': 'survival', 'baseline': {'median': 10}, 'censoring': {'follow_up': [1, 1]},
                    'target_events': 30},
        'scenarios': [{'name': 'S', 'n': 40, 'effect': 0.7}],
        'designs': [{'name': 'Simple', 'method': 'simple'}, {'name': 'Blocks', 'method': 'blocks', 'sizes': [4]}],
        'analyses': [{'name': 'Log-rank', 'test': 'logrank'}]})");
    study.hasFixedTrials = true;
    return study;
}

} // namespace

class ComparisonRunTest : public QObject {
    Q_OBJECT

private slots:
    void everySnapshotCarriesTheWarnings() {
        std::vector<SharedResults> shown;
        const auto keep = [&shown](const SharedResults& results, const Progress&) { shown.push_back(results); };
        const SharedResults last = ComparisonRun().run(studyWithAWarning(), 3, {}, keep);
        shown.push_back(last);
        QVERIFY(shown.size() >= 3 && shown.front()->plan->isPreview && last->isComplete());
        for (const SharedResults& results : shown) {
            QVERIFY(results->advice);
            QCOMPARE(results->advice->front().front().topic, "The target of events may not be reached");
        }
    }

    void resultsThatCarryNoAdviceStillGiveTheWarnings() {
        const Results results = resultsOf(studyWithAWarning());
        QVERIFY(!results.advice);
        QCOMPARE(warningsAmong(adviceOn(results, 0)).size(), 1U);
    }

    void aRunAfterAStopAndAnEditEqualsAFreshOne() {
        const auto ignore = [](const SharedResults&, const Progress&) {};
        Study study = studyWithAWarning();
        ComparisonRun run;
        run.run(study, 3, {}, ignore);

        study.designs.back().parameters["sizes"] = Numbers{6};
        Cancellation stop;
        const auto stopAtPreview = [&stop](const SharedResults&, const Progress&) { stop.request(); };
        QVERIFY_THROWS_EXCEPTION(Cancelled, run.run(study, 3, stop, stopAtPreview));

        QCOMPARE(resultsCsv(resultRows(*run.run(study, 3, {}, ignore))),
                 resultsCsv(resultRows(*ComparisonRun().run(study, 1, {}, ignore))));
    }
};

EVENHAND_TEST(ComparisonRunTest)

} // namespace evenhand

#include "comparison_run_test.moc"
