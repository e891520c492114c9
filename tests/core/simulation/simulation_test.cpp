#include "core/editing/edits.h"
#include "core/study_file/examples.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"

#include <set>

namespace evenhand {
namespace {

Study smallStudy() {
    Study study = loadExample("first-comparison");
    study.trials = 60;
    study.scenarios = {{"small", 30, {0.6}}, {"larger", 70, {0.6}}};
    // With no prognostic factor, no plan has to simulate the target of a Cox model.
    for (ModelFactor& factor : std::get<ModelPopulation>(study.population).factors) {
        factor.effects.clear();
    }
    return study;
}

std::string csvOf(const Study& study, const RunOptions& options = {}) {
    return resultsCsv(resultRows(simulate(makePlan(study), options)));
}

} // namespace

class SimulationTest : public QObject {
    Q_OBJECT

private slots:
    void anyNumberOfThreadsGivesTheSameBytes() {
        const std::string one = csvOf(smallStudy(), {.threads = 1});
        for (const size_t threads : {2U, 3U, 16U}) {
            QCOMPARE(csvOf(smallStudy(), {.threads = threads}), one);
        }
        Study reseeded = smallStudy();
        reseeded.seed = 2;
        QVERIFY(csvOf(reseeded) != one);
    }

    void aDesignsResultsStayWhenOthersChange() {
        Study changed = smallStudy();
        changed.designs[0] = newDesign(changed, "blocks");
        std::swap(changed.designs[1], changed.designs[2]);
        changed.designs[1].name = "Renamed";
        changed.scenarios.erase(changed.scenarios.begin());
        const Results before = resultsOf(smallStudy());
        const Results after = resultsOf(changed);
        for (const MeasureRef& measure : before.plan->measures) {
            QCOMPARE(after.value({0, 1}, measure).value, before.value({1, 2}, measure).value);
        }
    }

    void anEditRecomputesOnlyWhatItChanged() {
        Study study = smallStudy();
        const Results before = resultsOf(study);
        setParameter(study.designs[1], "sizes", Numbers{6});
        study.designs[2].name = "Renamed";
        std::set<size_t> simulated;
        const auto note = [&simulated](CellAddress cell, size_t, std::span<const double>) {
            simulated.insert(cell.design);
        };
        QCOMPARE(csvOf(study, {.previous = &before, .onTrial = note}), csvOf(study));
        QCOMPARE(simulated, std::set<size_t>{1});
    }

    /// Scenarios of one size share their patients, their allocations and, with no effect, their sorted outcomes.
    void aCellGivesTheSameResultsAloneAndAmongOthers() {
        const Study together = studyFrom(R"({'trials': 20, 'outcome': {'baseline': {'median': 2}, 'target_events': 0.6},
            'population': {'factors': [{'name': 'a', 'levels': ['1', '2'], 'effects': [1, 2], 'misrecorded': 0.2}]},
            'recruitment': {'centres': 3, 'duration': 3}, 'stopping': {'at': [0.5]},
            'scenarios': [{'name': 'effect', 'n': 40, 'effect': 0.5}, {'name': 'none', 'n': 40, 'effect': 1},
                {'name': 'counting', 'n': 40, 'effect': 1, 'selection_bias': 0.5},
                {'name': 'centre', 'n': 40, 'effect': 1, 'selection_bias': 0.5, 'recruiter': 'centre'},
                {'name': 'trend', 'n': 40, 'effect': 1, 'trend': {'shape': 'linear', 'size': 1}},
                {'name': 'unequal', 'n': 40, 'effect': 1, 'ratio': [1, 3]}],
            'designs': [{'method': 'simple'}, {'method': 'blocks', 'factors': ['a']},
                {'method': 'minimization', 'factors': ['a', 'centre']}], 'balance': [['a'], ['a', 'centre']],
            'analyses': [{'test': 'logrank', 'strata': ['a']}, {'test': 'logrank', 'strata': ['a'], 'levels': 'true', 'name': 'True'}]})");
        const Results all = resultsOf(together);
        for (const CellPlan& cell : all.plan->cells) {
            Study single = together;
            single.scenarios = {together.scenarios[cell.address.scenario]};
            single.designs = {together.designs[cell.address.design]};
            const Results alone = resultsOf(single);
            for (const MeasureRef& measure : alone.plan->measures) {
                QCOMPARE(all.value(cell.address, measure).value, alone.value({}, measure).value);
            }
        }
    }

    void anEditOfTheEffectKeepsTheMeasuresOfTheAllocations() {
        Study study = smallStudy();
        const Results before = resultsOf(study);
        study.scenarios[0].effect = {0.8};
        const Results start = startingResults(makePlan(study), &before);
        QCOMPARE(start.allocationsOf({}).trials, 60U);
        QCOMPARE(start.outcomesOf({}).trials, 0U);
        QCOMPARE(csvOf(study, {.previous = &before}), csvOf(study));
    }

    void anUrgentScenarioEndsFirstAndChangesNoResult() {
        Study study = smallStudy();
        study.trials = 300;
        for (const size_t urgent : {0U, 1U}) {
            size_t last = urgent;
            RunOptions options{.urgentScenario = [urgent] { return urgent; }};
            options.onTrial = [&last](CellAddress cell, size_t, std::span<const double>) { last = cell.scenario; };
            QCOMPARE(csvOf(study, options), csvOf(study));
            QCOMPARE(last, 1 - urgent);
        }
    }

    void aTargetIsTheSameOnAnyNumberOfThreads() {
        const Study study = studyFrom(R"({'arms': ['A', 'B', 'C'], 'outcome': {'type': 'binary'},
            'population': {'factors': [{'name': 'a', 'levels': ['1', '2'], 'effects': [1, 3]}]},
            'scenarios': [{'n': 30, 'effect': [2, 3]}], 'designs': [{'method': 'simple'}],
            'analyses': [{'test': 'logistic', 'all_arms': true}]})");
        const auto targetsOn = [&study](size_t threads) {
            const auto plan = makePlan(study, nullptr, {}, Detail::Full, threads);
            return Numbers{plan->scenarios[0].targets[1].value, plan->scenarios[0].targets[2].value};
        };
        const Numbers targets = targetsOn(1);
        QVERIFY(targets == targetsOn(3));
        // Leaving out a prognostic factor draws each odds ratio towards 1.
        QVERIFY(targets[0] > 0 && targets[0] < std::log(2) && targets[1] > std::log(2) && targets[1] < std::log(3));
    }

    void aCancelledRunContinuesToTheSameBytes() {
        Study study = smallStudy();
        RunOptions options;
        options.onTrial = [&options](CellAddress, size_t trial, std::span<const double>) {
            if (trial == 5) {
                options.cancellation.request();
            }
        };
        study.trials = 400;
        const Results partial = simulate(makePlan(study), options);
        QVERIFY(!partial.isComplete());

        study.trials = 450;
        size_t earliest = 450;
        const auto note = [&earliest](CellAddress cell, size_t trial, std::span<const double>) {
            earliest = cell.scenario == 0 ? std::min(earliest, trial) : earliest;
        };
        const Results continued = simulate(makePlan(study), {.previous = &partial, .onTrial = note});
        const Results fresh = resultsOf(study);
        QCOMPARE(earliest, partial.outcomesOf({}).trials);
        QCOMPARE(resultsCsv(resultRows(continued)), resultsCsv(resultRows(fresh)));
        const auto isSame = [](double one, double other) { // A failed fit has no estimate.
            return one == other || (std::isnan(one) && std::isnan(other));
        };
        const MeasureRef bias = measureRef("bias", 4);
        QVERIFY(std::ranges::equal(continued.perTrial({}, bias), fresh.perTrial({}, bias), isSame));
    }

    void snapshotsGrowAndNeverChange() {
        Study study = smallStudy();
        study.trials = 1'000'000;
        std::vector<std::pair<Results, std::string>> snapshots;
        RunOptions options{.firstSnapshot = std::chrono::milliseconds(1),
                           .snapshotInterval = std::chrono::milliseconds(5)};
        options.onSnapshot = [&](const Results& snapshot, const Progress&) {
            if (snapshots.empty() || snapshot.trialsDone() > snapshots.back().first.trialsDone()) {
                snapshots.emplace_back(snapshot, resultsCsv(resultRows(snapshot)));
            }
            if (snapshots.size() == 3) {
                options.cancellation.request();
            }
        };
        simulate(makePlan(study), options);
        QVERIFY(snapshots.size() >= 3);
        for (const auto& [snapshot, csv] : snapshots) {
            QCOMPARE(resultsCsv(resultRows(snapshot)), csv);
        }
    }

    void aWorkersFailureReachesTheCaller() {
        const auto fail = [](CellAddress, size_t, std::span<const double>) { throw InputError("disk", "Full."); };
        QCOMPARE(errorOf([&] { csvOf(smallStudy(), {.onTrial = fail}); }), "disk: Full.");
    }

    void failedFitsAreCountedAndLeftOut() {
        // With two patients the likelihood never has a maximum.
        Study study = smallStudy();
        study.scenarios = {{"tiny", 2, {0.6}}, {"small", 6, {0.6}}};
        const Results results = resultsOf(study);
        QCOMPARE(results.value({0, 0}, measureRef("failed", 4)).value, 1.0);
        QCOMPARE(results.value({0, 0}, measureRef("rejection", 4)).value, 0.0);
        QVERIFY(std::isnan(results.value({0, 0}, measureRef("bias", 4)).value));
        const double failed = results.value({1, 0}, measureRef("failed", 4)).value;
        QVERIFY(failed > 0 && failed < 1);
        QCOMPARE(static_cast<double>(results.value({1, 0}, measureRef("coverage", 4)).trials), 60 * (1 - failed));
    }

    void streamsDifferInEveryPartOfTheirAddress() {
        std::set<std::uint32_t> firsts;
        for (RandomStream stream :
             {RandomStream({1, "a"}, 0, 0), RandomStream({2, "a"}, 0, 0), RandomStream({1, "b"}, 0, 0),
              RandomStream({1, "a"}, 1, 0), RandomStream({1, "a"}, 0, 1)}) {
            firsts.insert(stream.bits());
        }
        QCOMPARE(firsts.size(), 5U);
    }
};

EVENHAND_TEST(SimulationTest)

} // namespace evenhand

#include "simulation_test.moc"
