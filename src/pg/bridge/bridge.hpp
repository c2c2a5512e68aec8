// The boundary between PostgreSQL, which reports errors by longjmp, and C++, which must unwind.
//
//   PostgreSQL -> enter() -> C++ -> guarded() -> PostgreSQL
//
// Every function that PostgreSQL calls starts with enter(). Every call that may ereport() is inside
// guarded().
#pragma once

#include <exception>
#include <functional>
#include <type_traits>
#include <utility>

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

// Stands for an error that waits, whole, on PostgreSQL's error stack until enter() throws it again.
struct PostgresError {};

namespace detail {
using Thunk = void (*)(void*);
void run_guarded(Thunk thunk, void* work);
void run_entered(Thunk thunk, void* work);

template <class Work>
auto run_through(void (*run)(Thunk, void*), Work& work) {
    using Result = decltype(work());
    if constexpr (std::is_void_v<Result>) {
        run([](void* erased) { (*static_cast<Work*>(erased))(); }, &work);
    } else {
        static_assert(std::is_trivially_destructible_v<Result>, "a longjmp would skip its destructor");
        Result result{};
        auto keep = [&] { result = work(); };
        run_through(run, keep);
        return result;
    }
}
}  // namespace detail

// Runs C-style code, and turns its ereport(ERROR) into a PostgresError. `work` must hold nothing with a
// destructor. Only the backend's own thread may call this.
template <class Work>
auto guarded(Work work) {
    return detail::run_through(detail::run_guarded, work);
}

// Runs C++ code, and turns any exception into an ereport(ERROR) once the stack has unwound.
template <class Work>
auto enter(Work work) {
    static_assert(std::is_trivially_destructible_v<Work>, "capture by reference");
    return detail::run_through(detail::run_entered, work);
}

// Gives a PostgreSQL resource back at the end of a scope. After an error it does nothing: the abort releases
// locks, pins and memory itself, and PostgreSQL must not be called before then.
class Release {
public:
    explicit Release(std::function<void()> release) : release_(std::move(release)) {}
    Release(const Release&) = delete;
    Release& operator=(const Release&) = delete;
    ~Release() noexcept(false) {
        if (std::uncaught_exceptions() == 0) guarded(std::cref(release_));
    }

private:
    std::function<void()> release_;
};

// A memory context that ends with its scope.
class ScratchContext {
public:
    ScratchContext();
    operator MemoryContext() const { return context_; }  // NOLINT(google-explicit-constructor)

    // guarded(), with this context current.
    template <class Work>
    void run(Work work) const {
        guarded([&] {
            MemoryContext outer = MemoryContextSwitchTo(context_);
            work();
            MemoryContextSwitchTo(outer);
        });
    }
    void reset() const;

private:
    MemoryContext context_;
    Release release_;
};

// Ties the core's cancellation to the backend's interrupts, and its workers to the backend's exit.
void connect_core_to_backend();

}  // namespace gm::pg

// Defines a function that SQL can call. The body is C++, and sees `fcinfo`.
#define GM_FUNCTION(name)                                          \
    static Datum name##_body(FunctionCallInfo fcinfo);             \
    extern "C" {                                                   \
    PG_FUNCTION_INFO_V1(name);                                     \
    Datum name(PG_FUNCTION_ARGS) {                                 \
        return gm::pg::enter([&] { return name##_body(fcinfo); }); \
    }                                                              \
    }                                                              \
    static Datum name##_body([[maybe_unused]] FunctionCallInfo fcinfo)
