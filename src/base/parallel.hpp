// Worker threads. They only compute, have every signal blocked, and never outlive parallel_for().
#pragma once

#include <cstddef>
#include <functional>

namespace gm {

// The calling thread counts as one. Thread numbers are below max_threads(), so they can index scratch space.
void set_max_threads(unsigned count);
unsigned max_threads();

// Calls body(item, thread) once for each item below `count`, in any order. The calling thread first runs
// `meanwhile`, which may call the host, and then joins in as thread 0. If items fail, the first exception
// is rethrown once every worker has ended. A nested call runs on its own thread alone, as thread 0.
void parallel_for(size_t count, const std::function<void(size_t item, unsigned thread)>& body,
                  const std::function<void()>& meanwhile = {});

// For a host that is about to exit in the middle of parallel_for().
void stop_workers() noexcept;

}  // namespace gm
