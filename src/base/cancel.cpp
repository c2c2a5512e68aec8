#include "base/cancel.hpp"

namespace gm {
namespace {

const volatile std::sig_atomic_t never_set = 0;
void (*interrupt_handler)() = nullptr;

}  // namespace

namespace detail {

#ifdef __GLIBC__
[[gnu::tls_model("initial-exec")]]
#endif
constinit thread_local const volatile std::sig_atomic_t* interrupt_flag = &never_set;
alignas(64) std::atomic<bool> workers_must_stop = false;
constinit thread_local bool on_worker_thread = false;

void handle_interrupt() {
    if (workers_must_stop.load()) throw WorkerStopped{};
    if (!on_worker_thread && interrupt_handler != nullptr) interrupt_handler();
}

}  // namespace detail

void set_interrupt_source(const volatile std::sig_atomic_t* flag, void (*handler)()) {
    detail::interrupt_flag = flag != nullptr ? flag : &never_set;
    interrupt_handler = handler;
}

}  // namespace gm
