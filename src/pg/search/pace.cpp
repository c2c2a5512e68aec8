#include "pg/search/pace.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/parallel.hpp"

namespace gm::pg {
namespace {

// A shorter sample would mostly time the matcher's set-up.
constexpr std::chrono::microseconds kLeastSample{400};
// Workers start if the remaining rows are likely to take this long. They save about half of it, which is well
// above what starting them costs.
constexpr std::chrono::milliseconds kTimeWorthWorkers{4};
// Reading the clock takes a good part of a quick row's time.
constexpr size_t kMostRowsPerReading = 32;

}  // namespace

// `rows_left` may be a poor guess. So a search also counts as long once its rows so far have taken long.
bool Pace::is_long(size_t rows_left) const {
    if (time_ < kLeastSample) return false;
    return time_ / timed_rows_ * rows_left > kTimeWorthWorkers || time_ > 4 * kTimeWorthWorkers;
}

void Pace::for_each(size_t rows, const std::function<void(size_t, unsigned)>& check,
                    const std::function<void()>& meanwhile) {
    size_t done = 0;
    while (max_threads() > 1 && !wants_workers_ && done < rows) {
        const size_t run = std::min({rows - done, 1 + timed_rows_ / 8, kMostRowsPerReading});
        const Clock::time_point start = Clock::now();
        for (const size_t end = done + run; done < end; ++done) {
            poll_cancel();
            check(done, 0);
        }
        time_ += Clock::now() - start;
        timed_rows_ += run;
        wants_workers_ = is_long(rows - done + later_rows_);
    }
    if (done == 0) return parallel_for(rows, check, meanwhile);
    // With no rows left, this starts no worker.
    parallel_for(
        rows - done, [&](size_t row, unsigned thread) { check(done + row, thread); }, meanwhile);
}

}  // namespace gm::pg
