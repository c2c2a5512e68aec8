// A count of work done. Unlike a clock, it ends a search at the same place on every machine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/cancel.hpp"

namespace gm {

// Each search says what its steps are.
class StepBudget {
public:
    // Without a limit it only counts.
    explicit StepBudget(int64_t limit = INT64_MAX) : limit_(limit) {}

    // It polls for a cancel too, so a loop that spends needs no poll of its own.
    void spend(size_t count) {
        used_ += static_cast<int64_t>(count);
        poll_cancel();
    }
    // For a search that works in turns. What it overspent in the last one is taken out of this.
    void grant(int64_t count) { limit_ += count; }

    int64_t used() const { return used_; }
    int64_t left() const { return std::max<int64_t>(0, limit_ - used_); }
    // Spending exactly the limit does not exhaust it.
    bool exhausted() const { return used_ > limit_; }

private:
    int64_t limit_;
    int64_t used_ = 0;
};

}  // namespace gm
