#include "core/simulation/simulation.h"
#include "core/base/parallel.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace evenhand {
namespace {

using Clock = std::chrono::steady_clock;

/// Bounds the memory of finished chunks that wait for a slow earlier one.
constexpr size_t mostWaitingPerThread = 16;

/// How often a run that is late with its first trials is asked again.
constexpr std::chrono::milliseconds shortestWait(4);

class Run {
public:
    Run(std::shared_ptr<const Plan> plan, const RunOptions& options)
        : options_(options), results_(startingResults(std::move(plan), options.previous)), plan_(*results_.plan),
          schedule_(results_), threads_(threadsFor(options.threads)) {}

    Results finish() {
        {
            std::vector<std::jthread> workers;
            try {
                while (workers.size() < threads_) {
                    workers.emplace_back([this] { work(); });
                }
                publishUntilDone();
            } catch (...) {
                abandon(std::current_exception());
            }
        }
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        return std::move(results_);
    }

private:
    void publishUntilDone() {
        const Clock::time_point start = Clock::now();
        auto wait = options_.firstSnapshot;
        std::unique_lock lock(mutex_);
        while (!ended_.wait_for(lock, wait, [this] { return workersEnded_ == threads_; })) {
            if (options_.endsAtFirstSnapshot && results_.trialsDone() > 0) {
                abandoned_ = true;
                merged_.notify_all();
            } else if (options_.onSnapshot && results_.trialsDone() > 0) {
                const Results snapshot = results_;
                lock.unlock();
                const double share = schedule_.progress(snapshot);
                const std::chrono::duration<double> elapsed = Clock::now() - start;
                options_.onSnapshot(snapshot, {share, share > 0 ? elapsed.count() * (1 - share) / share : notANumber});
                if (options_.pausesAt && options_.pausesAt(snapshot)) {
                    abandon(nullptr);
                }
                wait = options_.snapshotInterval;
                lock.lock();
            } else if (results_.trialsDone() == 0) {
                wait = shortestWait;
            }
        }
    }

    void work() {
        try {
            LevelCalculator calculator;
            // A few chunks come first, so that the charts have something to show during a long recursion.
            for (size_t chunk = 0; chunk < plan_.groups.size() && workOnOneChunk(calculator); ++chunk) {
            }
            if (!options_.endsAtFirstSnapshot) {
                workOnFindings();
            }
            while (workOnOneChunk(calculator)) {
            }
        } catch (const Cancelled&) {
            abandon(nullptr);
        } catch (...) {
            abandon(std::current_exception());
        }
        const std::scoped_lock lock(mutex_);
        ++workersEnded_;
        ended_.notify_one();
    }

    void abandon(const std::exception_ptr& failure) {
        const std::scoped_lock lock(mutex_);
        abandoned_ = true;
        failure_ = failure_ ? failure_ : failure;
        merged_.notify_all();
    }

    void workOnFindings() {
        std::unique_lock lock(mutex_);
        while (nextFindings_ < plan_.tallies.size() && !abandoned_) {
            const size_t index = nextFindings_++;
            if (const TallyPlan& tally = plan_.tallies[index]; tally.hasFindings && !results_.tallies[index].findings) {
                lock.unlock();
                auto findings = std::make_shared<const CellFindings>(findingsOf(plan_, tally, options_.cancellation));
                lock.lock();
                results_.tallies[index].findings = std::move(findings);
            }
        }
    }

    bool workOnOneChunk(LevelCalculator& calculator) {
        std::unique_lock lock(mutex_);
        merged_.wait(lock, [this] { return abandoned_ || waiting_.size() < mostWaitingPerThread * threads_; });
        const std::optional<size_t> urgent = options_.urgentScenario ? options_.urgentScenario() : std::nullopt;
        const std::optional<Chunk> chunk = abandoned_ ? std::nullopt : schedule_.next(urgent);
        if (!chunk) {
            return false;
        }
        const size_t number = handedOut_++;
        lock.unlock();
        ChunkRows rows(plan_, schedule_, *chunk, static_cast<bool>(options_.onTrial), calculator,
                       options_.cancellation);
        lock.lock();
        waiting_.emplace(number, std::move(rows));
        while (const auto next = waiting_.extract(nextToMerge_)) {
            next.mapped().addTo(results_.tallies, options_.onTrial);
            ++nextToMerge_;
        }
        merged_.notify_all();
        return true;
    }

    const RunOptions& options_;
    Results results_;
    const Plan& plan_;
    Schedule schedule_;
    size_t threads_;

    std::mutex mutex_; ///< Guards the results' tallies, `schedule_.next()` and all below.
    std::condition_variable merged_;
    std::condition_variable ended_;
    std::map<size_t, ChunkRows> waiting_;
    size_t nextFindings_ = 0;
    size_t handedOut_ = 0;
    size_t nextToMerge_ = 0;
    size_t workersEnded_ = 0;
    bool abandoned_ = false;
    std::exception_ptr failure_;
};

} // namespace

Results simulate(std::shared_ptr<const Plan> plan, const RunOptions& options) {
    return Run(std::move(plan), options).finish();
}

} // namespace evenhand
