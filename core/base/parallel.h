#pragma once

#include <cstddef>
#include <functional>

namespace evenhand {

/// The number of threads to use, if 0 stands for one per core.
size_t threadsFor(size_t wanted);

/// Calls `task(0)` to `task(count - 1)` on up to that many threads, and waits. It passes on an exception of a task.
void forEachInParallel(size_t count, size_t threads, const std::function<void(size_t)>& task);

} // namespace evenhand
