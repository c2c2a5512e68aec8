#include "pg/bridge/bridge.hpp"

#include <array>
#include <cstring>
#include <string_view>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/utf8.hpp"
#include "pg/bridge/settings.hpp"

extern "C" {
#include "mb/pg_wchar.h"
#include "storage/ipc.h"
#include "utils/guc.h"
}

namespace gm::pg {
namespace {

// An exception's texts, in memory that needs no allocation and no destructor.
struct Report {
    using Text = std::array<char, 1024>;

    enum class Kind { None, Postgres, Ours, MemoryLimit } kind = Kind::None;
    int code;
    Text message, hint, detail;

    static void copy(Text& to, std::string_view from) {
        size_t size = 0;
        for (size_t next;
             (next = utf8_character_length(from.substr(size))) != 0 && size + next < to.size();) {
            size += next;
        }
        to[from.copy(to.data(), size)] = '\0';
    }

    void set(int errcode, std::string_view what, std::string_view mend = {}, std::string_view more = {}) {
        kind = Kind::Ours;
        code = errcode;
        copy(message, what);
        copy(hint, mend);
        copy(detail, more);
    }
};

void attempt(detail::Thunk thunk, void* work, Report& report) noexcept {
    try {
        thunk(work);
    } catch (const PostgresError&) {
        report.kind = Report::Kind::Postgres;
    } catch (const Error& error) {
        const char* c = error.code;
        report.set(MAKE_SQLSTATE(c[0], c[1], c[2], c[3], c[4]), error.message, error.hint, error.detail);
    } catch (const MemoryLimitExceeded&) {
        report.kind = Report::Kind::MemoryLimit;
    } catch (const std::bad_alloc&) {
        report.set(ERRCODE_OUT_OF_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        report.set(ERRCODE_INTERNAL_ERROR, "internal error in graphmatch", {}, error.what());
    } catch (...) {
        report.set(ERRCODE_INTERNAL_ERROR, "internal error in graphmatch");
    }
}

const char* in_server_encoding(const Report::Text& text) {
    return pg_any_to_server(text.data(), static_cast<int>(std::strlen(text.data())), PG_UTF8);
}

void raise(const Report& report) {
    if (report.kind == Report::Kind::Postgres) PG_RE_THROW();
    if (report.kind == Report::Kind::MemoryLimit) {
        const char* limit = GetConfigOptionByName("graphmatch.work_mem", nullptr, false);
        ereport(ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
                errmsg("operation needs more memory than graphmatch.work_mem (%s) allows", limit),
                errhint("Raise graphmatch.work_mem, or ask for less."));
    }
    const char* message = in_server_encoding(report.message);
    const char* hint = in_server_encoding(report.hint);
    const char* detail = in_server_encoding(report.detail);
    ereport(ERROR, errcode(report.code), errmsg_internal("%s", message),
            *hint != '\0' ? errhint("%s", hint) : 0, *detail != '\0' ? errdetail_internal("%s", detail) : 0);
}

void stop_workers_at_exit(int, Datum) {
    stop_workers();
}

// PostgreSQL can remove only the top callback. If a view's code has put another on top of ours, ours stays,
// which does no harm. PostgreSQL's error about that is dropped, unless the error stack also holds an error
// that is being raised.
void forget_exit_callback() noexcept {
    try {
        guarded([] { cancel_before_shmem_exit(stop_workers_at_exit, 0); });
    } catch (const PostgresError&) {
        if (std::uncaught_exceptions() == 0) FlushErrorState();
    }
}

}  // namespace

void detail::run_guarded(Thunk thunk, void* work) {
    MemoryContext context = CurrentMemoryContext;
    sigjmp_buf* const outer_handler = PG_exception_stack;
    ErrorContextCallback* const outer_callbacks = error_context_stack;
    // PG_TRY(), spelled out so that the handler is also unlinked if an exception passes through.
    struct Unlink {
        sigjmp_buf* outer;
        ~Unlink() { PG_exception_stack = outer; }
    } const unlink{outer_handler};

    sigjmp_buf handler;
    if (sigsetjmp(handler, 0) != 0) {
        error_context_stack = outer_callbacks;
        MemoryContextSwitchTo(context);
        throw PostgresError{};
    }
    PG_exception_stack = &handler;
    thunk(work);
}

void detail::run_entered(Thunk thunk, void* work) {
    // A search sizes its scratch space by the thread count, and a view that it reads may change the setting.
    static int depth = 0;
    if (depth == 0) set_max_threads(threads_allowed());
    Report report;
    ++depth;
    attempt(thunk, work, report);
    --depth;
    if (report.kind != Report::Kind::None) raise(report);
}

ScratchContext::ScratchContext()
    : context_(guarded(
          [] { return AllocSetContextCreate(CurrentMemoryContext, "graphmatch", ALLOCSET_DEFAULT_SIZES); })),
      release_([this] { MemoryContextDelete(context_); }) {}

void ScratchContext::reset() const {
    MemoryContextReset(context_);
}

void connect_core_to_backend() {
    set_interrupt_source(&InterruptPending, [] { guarded([] { CHECK_FOR_INTERRUPTS(); }); });
    // A FATAL error exits without unwinding, and frees memory that workers may still be reading. Exit
    // callbacks are a stack, so ours is there only while they run: it must be the first to be called, and
    // PostgreSQL expects to find its own on top when it removes them.
    set_worker_hooks([] { guarded([] { before_shmem_exit(stop_workers_at_exit, 0); }); },
                     forget_exit_callback);
}

}  // namespace gm::pg
