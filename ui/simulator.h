#pragma once

#include "core/engine/simulation.h"
#include "core/study/problem.h"

#include <QObject>

#include <condition_variable>
#include <mutex>
#include <thread>

namespace evenhand {

using SharedResults = std::shared_ptr<const Results>;

/// Runs studies in the background, and signals on the thread that owns it. Runs are numbered: a new one cancels the
/// old, whose late signals are dropped. Nothing here but the destructor waits.
class Simulator : public QObject {
    Q_OBJECT

public:
    explicit Simulator(size_t threads);
    ~Simulator() override;

    /// Cells that the last run has in common with this one are not simulated again.
    void start(const Study& study);

    /// The run still ends with `ended`, holding the trials done so far.
    void stop();

    /// Like `stop`, but no more is heard of the run.
    void abandon();

signals:
    void advanced(const evenhand::SharedResults& results, const evenhand::Progress& progress);
    /// The results are null if the run was stopped before every cell had a trial.
    void ended(const evenhand::SharedResults& results);
    void refused(const evenhand::Problems& problems);

private:
    struct Request {
        Study study;
        std::uint64_t number;
        Cancellation cancellation;
    };

    void serve();
    void run(const Request& request);
    void post(const Request& request, std::function<void()> signal);

    size_t threads_;
    std::uint64_t currentNumber_ = 0;
    Cancellation currentCancellation_;
    SharedResults previous_; ///< Only the background thread touches this.

    std::mutex mutex_;
    std::condition_variable wake_;
    std::optional<Request> next_;
    bool closing_ = false;
    std::thread thread_;
};

} // namespace evenhand
