#include "core/base/parallel.h"

#include <QThread>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace evenhand {

size_t threadsFor(size_t wanted) {
    return wanted > 0 ? wanted : static_cast<size_t>(QThread::idealThreadCount());
}

void forEachInParallel(size_t count, size_t threads, const std::function<void(size_t)>& task) {
    std::atomic<size_t> next = 0;
    const auto work = [&] {
        for (size_t index = next++; index < count; index = next++) {
            task(index);
        }
    };
    std::vector<std::future<void>> helpers;
    while (helpers.size() + 1 < std::min(count, threadsFor(threads))) {
        helpers.push_back(std::async(std::launch::async, work));
    }
    work();
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

} // namespace evenhand
