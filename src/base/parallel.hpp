// Worker threads. They only compute, have every signal blocked, and never outlive a search.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace gm {

// The calling thread counts as one. Thread numbers are below max_threads(), so they can index scratch space.
void set_max_threads(unsigned count);
unsigned max_threads();

// Calls body(item, thread) once for each item below `count`, in any order. The calling thread first runs
// `meanwhile`, which may call the host, and then joins in as thread 0. If items fail, an exception is
// rethrown once every worker is idle: the calling thread's, or else the first. A nested call runs on its own
// thread alone, as thread 0.
void parallel_for(size_t count, const std::function<void(size_t item, unsigned thread)>& body,
                  const std::function<void()>& meanwhile = {});

// Scratch space for each thread, made on first use.
template <class T>
class PerThread {
public:
    template <class... Parameters>
    T& get(unsigned thread, const Parameters&... parameters) {
        if (items_[thread] == nullptr) items_[thread] = std::make_unique<T>(parameters...);
        return *items_[thread];
    }

private:
    std::vector<std::unique_ptr<T>> items_ = std::vector<std::unique_ptr<T>>(max_threads());
};

// While one lives, parallel_for() keeps its workers for the next call, idle. Only for the host's thread.
class WorkerScope {
public:
    WorkerScope();
    WorkerScope(const WorkerScope&) = delete;
    WorkerScope& operator=(const WorkerScope&) = delete;
    ~WorkerScope();
};

// For a host that may exit in the middle of parallel_for(). It is told before workers start and after they
// have ended, and in between must call stop_workers() before it frees what they read.
void set_worker_hooks(void (*before)(), void (*after)() noexcept);
void stop_workers() noexcept;

}  // namespace gm
