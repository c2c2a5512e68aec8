#include "base/parallel.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/cancel.hpp"
#include "base/memory.hpp"

namespace gm {
namespace {

using Body = std::function<void(size_t, unsigned)>;

// A new thread inherits its signal mask, so this is the only way to have no moment without one.
class SignalsBlocked {
public:
    SignalsBlocked() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before_);
    }
    ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

void (*before_workers)() = [] {};
void (*after_workers)() = [] {};

class Team {
public:
    Team(size_t count, const Body& body) : count_(count), body_(body) {}

    void run(unsigned threads, const std::function<void()>& meanwhile) {
        before_workers();
        attempt([&] {
            start(threads);
            if (meanwhile) meanwhile();
            take_items(0);
            wait_for_workers();
        });
        stop();
        after_workers();
        if (failure_) std::rethrow_exception(failure_);
    }

    void stop() noexcept {
        detail::workers_must_stop = true;
        for (std::thread& worker : workers_) worker.join();
        workers_.clear();
        detail::workers_must_stop = false;
    }

private:
    void start(unsigned threads) {
        const SignalsBlocked blocked;
        workers_.reserve(threads);
        try {
            for (unsigned thread = 1; thread < threads; ++thread) {
                workers_.emplace_back([this, thread] { work(thread); });
            }
        } catch (const std::system_error&) {
            // The system has no more threads to give. Those that started do all the work.
        }
    }

    void work(unsigned thread) {
        detail::on_worker_thread = true;
        attempt([&] { take_items(thread); });
        settle_memory();
        const std::lock_guard lock(mutex_);
        ++finished_;
        all_finished_.notify_one();
    }

    void take_items(unsigned thread) {
        // Many cheap items are claimed in runs, to keep the counter from becoming the bottleneck.
        const size_t run = std::max<size_t>(1, count_ / 256);
        for (size_t first = next_.fetch_add(run); first < count_; first = next_.fetch_add(run)) {
            for (size_t item = first; item < std::min(count_, first + run); ++item) {
                poll_cancel();
                body_(item, thread);
            }
        }
    }

    // Only this thread can act on the host's interrupts, so it must not simply block in join().
    void wait_for_workers() {
        for (;; poll_cancel()) {
            std::unique_lock lock(mutex_);
            const auto done = [&] { return finished_ == workers_.size(); };
            if (all_finished_.wait_for(lock, std::chrono::milliseconds(2), done)) return;
        }
    }

    template <class Work>
    void attempt(Work work) noexcept {
        try {
            work();
        } catch (const detail::WorkerStopped&) {
            // Another thread failed first, and its exception is the one to report.
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!failure_) failure_ = std::current_exception();
            detail::workers_must_stop = true;
        }
    }

    const size_t count_;
    const Body& body_;
    std::atomic<size_t> next_ = 0;
    std::vector<std::thread> workers_;
    std::mutex mutex_;
    std::condition_variable all_finished_;
    size_t finished_ = 0;
    std::exception_ptr failure_;
};

std::atomic<unsigned> thread_limit = 1;
Team* running_team = nullptr;

}  // namespace

void set_max_threads(unsigned count) {
    thread_limit.store(std::max(1U, count), std::memory_order_relaxed);
}

unsigned max_threads() {
    return thread_limit.load(std::memory_order_relaxed);
}

void parallel_for(size_t count, const Body& body, const std::function<void()>& meanwhile) {
    const auto threads = static_cast<unsigned>(std::min<size_t>(max_threads(), count + (meanwhile ? 1 : 0)));
    if (threads <= 1 || detail::on_worker_thread || running_team != nullptr) {
        // The items go first, while what they read is still in the cache.
        for (size_t item = 0; item < count; ++item) {
            poll_cancel();
            body(item, 0);
        }
        if (meanwhile) meanwhile();
        return;
    }
    Team team(count, body);
    struct Registration {
        explicit Registration(Team* team) { running_team = team; }
        ~Registration() { running_team = nullptr; }
    } const registration(&team);
    team.run(threads, meanwhile);
}

void set_worker_hooks(void (*before)(), void (*after)()) {
    before_workers = before;
    after_workers = after;
}

void stop_workers() noexcept {
    if (running_team != nullptr) running_team->stop();
}

}  // namespace gm
