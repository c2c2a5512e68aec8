// Decides when the rows of a search are worth worker threads.
//
// Starting workers, and moving rows into their caches, costs about as much as a short search takes in all. So
// the backend checks the first rows alone and times them, and calls in workers once the rest looks long.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

namespace gm::pg {

class Pace {
public:
    // The rows that follow the present batch, or a guess at them.
    void expect(size_t later_rows) { later_rows_ = later_rows; }
    // For rows that are known to be slow, so that no sample is needed.
    void want_workers() { wants_workers_ = true; }
    bool wants_workers() const { return wants_workers_; }

    // Does what parallel_for() does, for the rows of one batch.
    void for_each(size_t rows, const std::function<void(size_t row, unsigned thread)>& check,
                  const std::function<void()>& meanwhile);

private:
    using Clock = std::chrono::steady_clock;

    bool is_long(size_t rows_left) const;

    size_t later_rows_ = 0;
    size_t timed_rows_ = 0;
    Clock::duration time_{};  // that they took
    bool wants_workers_ = false;
};

}  // namespace gm::pg
