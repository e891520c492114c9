#include "ui/simulator.h"

namespace evenhand {

Simulator::Simulator(size_t threads) : threads_(threads), thread_([this] { serve(); }) {}

Simulator::~Simulator() {
    stop();
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void Simulator::start(const Study& study) {
    abandon();
    currentCancellation_ = Cancellation();
    {
        const std::scoped_lock lock(mutex_);
        next_ = Request{study, currentNumber_, currentCancellation_};
    }
    wake_.notify_one();
}

void Simulator::stop() {
    currentCancellation_.request();
}

void Simulator::abandon() {
    stop();
    ++currentNumber_;
}

void Simulator::serve() {
    while (true) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return closing_ || next_.has_value(); });
        if (closing_) {
            return;
        }
        const Request request = *std::exchange(next_, std::nullopt);
        lock.unlock();
        try {
            run(request);
        } catch (const Cancelled&) {
            post(request, [this] { emit ended(nullptr); });
        } catch (const InputError& error) {
            post(request, [this, problems = error.problems()] { emit refused(problems); });
        } catch (const std::exception& error) {
            const Problem problem{"", std::string("The simulation failed: ") + error.what() + "."};
            post(request, [this, problem] { emit refused({problem}); });
        }
    }
}

void Simulator::run(const Request& request) {
    RunOptions options{.threads = threads_, .cancellation = request.cancellation, .previous = previous_.get()};
    options.onSnapshot = [&](const Results& snapshot, const Progress& progress) {
        post(request, [this, progress, results = std::make_shared<const Results>(snapshot)] {
            emit advanced(results, progress);
        });
    };
    const auto plan = makePlan(request.study, previous_ ? previous_->plan.get() : nullptr, request.cancellation);
    previous_ = std::make_shared<const Results>(simulate(plan, options));
    post(request, [this, results = previous_->trialsDone() > 0 ? previous_ : nullptr] { emit ended(results); });
}

void Simulator::post(const Request& request, std::function<void()> signal) {
    const auto deliver = [this, number = request.number, signal = std::move(signal)] {
        if (number == currentNumber_) {
            signal();
        }
    };
    QMetaObject::invokeMethod(this, deliver, Qt::QueuedConnection);
}

} // namespace evenhand
