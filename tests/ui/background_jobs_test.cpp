#include "core/simulation/simulation.h"
#include "core/study_file/examples.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"
#include "ui/widgets/background_jobs.h"
#include <QCoreApplication>
#include <latch>

namespace evenhand {

class BackgroundJobsTest : public QObject {
    Q_OBJECT

private slots:
    void postsArriveInOrderOnTheOwnersThread() {
        BackgroundJobs jobs;
        const std::thread::id owner = std::this_thread::get_id();
        Indices received;
        bool allOnOwner = true;
        jobs.start([&](const Cancellation&, const BackgroundJobs::Post& post) {
            for (const std::uint32_t number : firstIndices(500)) {
                post([&, number] {
                    received.push_back(number);
                    allOnOwner = allOnOwner && std::this_thread::get_id() == owner;
                });
            }
        });
        QTRY_COMPARE(received.size(), 500U);
        QCOMPARE(received, firstIndices(500));
        QVERIFY(allOnOwner);
    }

    void aNewJobDropsWhatTheOldOnePosts() {
        std::latch started(1);
        std::latch replaced(1);
        BackgroundJobs jobs;
        Names received;
        bool wasCancelled = false;
        jobs.start([&](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
            post([&] { received.emplace_back("early"); });
            started.count_down();
            replaced.wait();
            wasCancelled = cancellation.requested();
            post([&] { received.emplace_back("late"); });
        });
        started.wait();
        jobs.start([&](const Cancellation&, const BackgroundJobs::Post& post) {
            post([&] { received.emplace_back("new"); });
        });
        replaced.count_down();
        QTRY_COMPARE(received, Names{"new"});
        QVERIFY(wasCancelled);
    }

    void itsEndWaitsForTheJobAndDropsWhatThatPosts() {
        std::latch started(1);
        bool hasEnded = false;
        bool wasDelivered = false;
        auto jobs = std::make_unique<BackgroundJobs>();
        jobs->start([&](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
            started.count_down();
            while (!cancellation.requested()) {
                std::this_thread::yield();
            }
            post([&wasDelivered] { wasDelivered = true; });
            hasEnded = true;
        });
        started.wait();
        jobs.reset();
        QVERIFY(hasEnded);
        QCoreApplication::sendPostedEvents();
        QVERIFY(!wasDelivered);
    }

    void anErrorReachesTheOwner() {
        BackgroundJobs jobs;
        std::string message;
        connect(&jobs, &BackgroundJobs::refused, this,
                [&message](const Problems& problems) { message = problems.front().message; });
        jobs.start([](const Cancellation&, const BackgroundJobs::Post&) { throw InputError("file", "It is gone."); });
        QTRY_COMPARE(message, "It is gone.");
    }

    /// As in the window: each edit starts a run from the latest snapshot, and the owner reads the snapshots meanwhile.
    void restartedRunsEndWithTheResultsOfAFreshOne() {
        Study study = loadExample("first-comparison");
        study.scenarios = {{"small", 30, {0.6}}};
        BackgroundJobs jobs;
        SharedResults latest;
        size_t valuesRead = 0;
        const auto receive = [&](const SharedResults& results) {
            latest = results;
            valuesRead += results->perTrial({}, measureRef(measure_keys::rejection)).size();
        };
        for (study.trials = 40; study.trials <= 200; study.trials += 40) {
            jobs.start([&receive, study, previous = latest](const Cancellation& cancellation,
                                                            const BackgroundJobs::Post& post) {
                const auto send = [&](const Results& results, const Progress& = {}) {
                    post([&receive, shared = std::make_shared<const Results>(results)] { receive(shared); });
                };
                RunOptions options{.threads = 2,
                                   .previous = previous.get(),
                                   .firstSnapshot = std::chrono::milliseconds(1),
                                   .snapshotInterval = std::chrono::milliseconds(1)};
                options.cancellation = cancellation;
                options.onSnapshot = send;
                send(simulate(makePlan(study, previous ? previous->plan.get() : nullptr, cancellation), options));
            });
            QTRY_VERIFY_WITH_TIMEOUT(latest && latest->plan->study.trials == study.trials, patienceMs());
        }
        QTRY_VERIFY_WITH_TIMEOUT(latest->isComplete(), patienceMs());
        QVERIFY(valuesRead >= 200);
        QCOMPARE(resultsCsv(resultRows(*latest)), resultsCsv(resultRows(resultsOf(latest->plan->study))));
    }
};

EVENHAND_TEST(BackgroundJobsTest)

} // namespace evenhand

#include "background_jobs_test.moc"
