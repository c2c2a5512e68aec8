// Cancellation. Any loop whose length a user controls calls poll_cancel(), which costs two loads.
#pragma once

#include <algorithm>
#include <atomic>
#include <csignal>
#include <functional>

namespace gm {

// When *flag is set, the host's thread calls `handler`, which throws to stop the work or returns to go on.
// Passing nullptr for both removes the source. Call it on that thread.
void set_interrupt_source(const volatile std::sig_atomic_t* flag, void (*handler)());

namespace detail {
struct WorkerStopped {};
// Each thread has its own, because the host's flag shares a cache line with counters that the host writes all
// the time, and workers that read it would stall both sides.
#ifdef __GLIBC__
[[gnu::tls_model("initial-exec")]]
#endif
extern constinit thread_local const volatile std::sig_atomic_t* interrupt_flag;
extern std::atomic<bool> workers_must_stop;
extern constinit thread_local bool on_worker_thread;
void handle_interrupt();
}  // namespace detail

// May throw, so never call it from a destructor.
[[gnu::always_inline]] inline void poll_cancel() {
    if (__atomic_load_n(detail::interrupt_flag, __ATOMIC_RELAXED) != 0 ||
        detail::workers_must_stop.load(std::memory_order_relaxed)) [[unlikely]] {
        detail::handle_interrupt();
    }
}

// std::sort for ranges that may be long enough to delay a cancel.
template <class Range, class Less = std::less<>>
void cancellable_sort(Range&& range, Less less = {}) {
    std::sort(range.begin(), range.end(), [&](const auto& a, const auto& b) {
        poll_cancel();
        return less(a, b);
    });
}

}  // namespace gm
