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
#include <utility>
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
void (*after_workers)() noexcept = []() noexcept {};

// The items of one parallel_for().
class Job {
public:
    Job(size_t count, const Body& body) : count_(count), body_(body) {}

    void take_items(unsigned thread) {
        // Many cheap items are claimed in runs, to keep the counter from becoming the bottleneck.
        const size_t run = std::max<size_t>(1, count_ / 64);
        for (size_t first = next_.fetch_add(run); first < count_; first = next_.fetch_add(run)) {
            for (size_t item = first; item < std::min(count_, first + run); ++item) {
                poll_cancel();
                body_(item, thread);
            }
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
            // The host's thread may have taken a cancel or raised an error of the host's, which must not be
            // lost.
            if (!failure_ || !detail::on_worker_thread) failure_ = std::current_exception();
            detail::workers_must_stop = true;
        }
    }

    void rethrow_failure() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    const size_t count_;
    const Body& body_;
    alignas(64) std::atomic<size_t> next_ = 0;
    std::mutex mutex_;
    std::exception_ptr failure_;
};

// Waking a sleeping thread takes about as long as a small job, so each side first waits awake for a moment.
template <class Ready>
void spin_until(Ready ready) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
    while (!ready() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

class Team {
public:
    bool is_working() const { return working_; }

    void run(Job& job, unsigned threads, const std::function<void()>& meanwhile) {
        working_ = true;
        job.attempt([&] {
            hire(threads);
            post(&job);
            if (meanwhile) meanwhile();
            job.take_items(0);
            withdraw_job();
            // Only this thread can act on the host's interrupts, so it must not simply block.
            while (!all_idle_soon()) poll_cancel();
        });
        withdraw_job();
        while (!all_idle_soon()) continue;
        detail::workers_must_stop = false;
        working_ = false;
        job.rethrow_failure();
    }

    void dismiss() noexcept {
        detail::workers_must_stop = true;
        dismissed_ = true;
        post(nullptr);
        for (std::thread& worker : workers_) worker.join();
        workers_.clear();
        detail::workers_must_stop = false;
    }

private:
    void hire(unsigned threads) {
        if (workers_.size() + 1 >= threads) return;
        const SignalsBlocked blocked;
        workers_.reserve(threads);
        try {
            for (unsigned thread = workers_.size() + 1; thread < threads; ++thread) {
                workers_.emplace_back([this, thread] { serve(thread); });
            }
        } catch (const std::system_error&) {
            // The system has no more threads to give. Those that started do all the work.
        }
    }

    void post(Job* job) {
        {
            const std::lock_guard lock(mutex_);
            job_ = job;
            ++posts_;
        }
        posted_.notify_all();
    }

    void withdraw_job() {
        const std::lock_guard lock(mutex_);
        job_ = nullptr;
    }

    bool all_idle_soon() {
        const auto idle = [&] { return busy_ == 0; };
        spin_until(idle);
        std::unique_lock lock(mutex_);
        return left_.wait_for(lock, std::chrono::milliseconds(2), idle);
    }

    void serve(unsigned thread) {
        detail::on_worker_thread = true;
        for (uint64_t seen = 0; !dismissed_; settle_memory()) {
            const auto news = [&] { return posts_ != seen; };
            spin_until(news);
            std::unique_lock lock(mutex_);
            posted_.wait(lock, news);
            seen = posts_;
            Job* const job = job_;
            if (job == nullptr) continue;
            ++busy_;
            lock.unlock();
            job->attempt([&] { job->take_items(thread); });
            lock.lock();
            --busy_;
            left_.notify_one();
        }
    }

    std::vector<std::thread> workers_;
    bool working_ = false;
    std::mutex mutex_;
    std::condition_variable posted_, left_;
    Job* job_ = nullptr;
    // These change under the mutex, and are atomic for those who spin.
    std::atomic<uint64_t> posts_ = 0;
    std::atomic<unsigned> busy_ = 0;
    std::atomic<bool> dismissed_ = false;
};

std::atomic<unsigned> thread_limit = 1;
// A plain pointer, so that no destructor runs at exit. The host may exit while the team is in any state.
Team* team = nullptr;
unsigned scopes = 0;

}  // namespace

void set_max_threads(unsigned count) {
    thread_limit.store(std::max(1U, count), std::memory_order_relaxed);
}

unsigned max_threads() {
    return thread_limit.load(std::memory_order_relaxed);
}

void parallel_for(size_t count, const Body& body, const std::function<void()>& meanwhile) {
    const auto threads = static_cast<unsigned>(std::min<size_t>(max_threads(), count + (meanwhile ? 1 : 0)));
    if (threads <= 1 || detail::on_worker_thread || (team != nullptr && team->is_working())) {
        // The items are run before `meanwhile`, while what they read is still in the cache.
        for (size_t item = 0; item < count; ++item) {
            poll_cancel();
            body(item, 0);
        }
        if (meanwhile) meanwhile();
        return;
    }
    const WorkerScope scope;
    if (team == nullptr) {
        auto hired = std::make_unique<Team>();
        before_workers();
        team = hired.release();
    }
    Job job(count, body);
    team->run(job, threads, meanwhile);
}

WorkerScope::WorkerScope() {
    ++scopes;
}

WorkerScope::~WorkerScope() {
    if (--scopes > 0 || team == nullptr) return;
    team->dismiss();
    delete std::exchange(team, nullptr);
    after_workers();
}

void set_worker_hooks(void (*before)(), void (*after)() noexcept) {
    before_workers = before;
    after_workers = after;
}

void stop_workers() noexcept {
    if (team != nullptr) team->dismiss();
}

}  // namespace gm
