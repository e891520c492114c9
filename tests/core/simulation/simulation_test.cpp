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
        QCOMPARE(continued.perTrial({}, measureRef("bias", 4)), fresh.perTrial({}, measureRef("bias", 4)));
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
