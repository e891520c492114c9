#include "core/tasks/real_trial/rerandomization.h"
#include "core/base/parallel.h"
#include "core/inference/margin.h"
#include "core/lanes/lane_design.h"
#include <atomic>
#include <chrono>
#include <future>
#include <list>

namespace evenhand {

namespace {

class Rerandomization {
public:
    Rerandomization(const ObservedTrial& trial, const std::vector<RerandomizationTask>& tasks,
                    const RealTrialOptions& options, RealTrialReport& report)
        : trial_(trial), tasks_(tasks), options_(options), report_(report), set_(report.study.realTrial.referenceSet) {
        if (set_ != ReferenceSet::Exact) {
            groupTasks();
        }
    }

    void run() {
        const size_t threads = threadsFor(options_.threads);
        std::vector<std::future<void>> workers;
        while (workers.size() < threads) {
            workers.push_back(std::async(std::launch::async, [this] { work(); }));
        }
        for (std::future<void>& worker : workers) {
            for (auto wait = std::chrono::milliseconds(30); worker.wait_for(wait) != std::future_status::ready;
                 wait = std::chrono::milliseconds(200)) {
                reportProgress();
            }
            worker.get();
        }
    }

private:
    struct Group {
        Group(Indices members, std::vector<ObservedTest> tests, const Reallocation& reallocation, bool isConditional)
            : tasks(std::move(members)), sampler(std::move(tests), reallocation, isConditional) {}

        Indices tasks;
        ReferenceSampler sampler;
    };

    const AnalysisSetup& setupOf(const RerandomizationTask& task) const {
        return report_.comparisons[task.comparison].setup;
    }

    Reallocation reallocationOf(const RerandomizationTask& task) const {
        const auto lanes = lanes_.find(task.design);
        return {*task.allocator, task.recording,
                designStreamKey(report_.study.seed, "real trial", report_.study.designs[task.design]), 0,
                lanes == lanes_.end() ? nullptr : lanes->second.get()};
    }

    /// The quick tests come first, so that a model that is fitted again each time does not delay their results.
    void groupTasks() {
        const TrialData data = dataOf(trial_, options_.cancellation);
        std::map<std::tuple<bool, size_t, bool, bool>, Indices> members;
        for (std::uint32_t index = 0; index < tasks_.size(); ++index) {
            const RerandomizationTask& task = tasks_[index];
            const AnalysisSetup& setup = setupOf(task);
            const bool isSlow = !bindForRerandomization(data, setup, task.observed.arms)->sumForm().has_value();
            members[{isSlow, task.design, setup.usesGuess, setup.usesBlock}].push_back(index);
            if (!lanes_.contains(task.design)) {
                lanes_[task.design] = laneDesignOf(*task.allocator, task.recording.ratio, trial_.arms.size());
            }
        }
        for (const auto& entry : members) {
            std::vector<ObservedTest> tests;
            tests.reserve(entry.second.size());
            for (const std::uint32_t index : entry.second) {
                tests.push_back({setupOf(tasks_[index]), tasks_[index].observed});
            }
            groups_.emplace_back(entry.second, std::move(tests), reallocationOf(tasks_[entry.second.front()]),
                                 set_ == ReferenceSet::Conditional);
        }
    }

    void work() {
        const ObservedTrial own = trial_; // Patients cache their strata, so threads cannot share them.
        const TrialData data = dataOf(own, options_.cancellation);
        for (Group& group : groups_) {
            group.sampler.work(data, [&](size_t test, ReferenceDistribution reference) {
                publish(tasks_[group.tasks[test]], std::move(reference));
            });
        }
        if (set_ == ReferenceSet::Exact) {
            for (size_t index = nextExactTask_++; index < tasks_.size(); index = nextExactTask_++) {
                const RerandomizationTask& task = tasks_[index];
                publish(task, exactReferenceDistribution(setupOf(task), data, task.observed, reallocationOf(task)));
            }
        }
    }

    void publish(const RerandomizationTask& task, ReferenceDistribution reference) {
        const std::scoped_lock lock(mutex_);
        report_.comparisons[task.comparison].reference =
            std::make_shared<const ReferenceDistribution>(std::move(reference));
        setPValues(report_.comparisons);
        ++published_;
    }

    void reportProgress() {
        const std::scoped_lock lock(mutex_);
        double done = groups_.empty() ? static_cast<double>(published_) : 0;
        for (const Group& group : groups_) {
            done += group.sampler.progress();
        }
        if (options_.onProgress) {
            options_.onProgress(report_, done / static_cast<double>(tasks_.size()));
        }
    }

    const ObservedTrial& trial_;
    const std::vector<RerandomizationTask>& tasks_;
    const RealTrialOptions& options_;
    RealTrialReport& report_;
    ReferenceSet set_;
    std::map<size_t, std::shared_ptr<const LaneDesign>> lanes_; ///< By design.
    std::list<Group> groups_;
    std::atomic<size_t> nextExactTask_ = 0;
    std::mutex mutex_; ///< Guards the comparisons' results and their count.
    size_t published_ = 0;
};

} // namespace

TrialData dataOf(const ObservedTrial& trial, const Cancellation& cancellation) {
    TrialData data(trial.patients, trial.outcomes, cancellation);
    data.visits = trial.visits ? &*trial.visits : nullptr;
    data.mayLackValues = true;
    data.missingLevels = trial.missingLevels;
    data.required = trial.required;
    return data;
}

void rerandomize(const ObservedTrial& trial, const std::vector<RerandomizationTask>& tasks,
                 const RealTrialOptions& options, RealTrialReport& report) {
    if (!tasks.empty()) {
        Rerandomization(trial, tasks, options, report).run();
    }
}

} // namespace evenhand
