// Remembers at which target nodes the *remainder* of the query, its open steps, can start a component if it
// has the target to itself. A start that fails there fails for good, wherever the placed steps are. It is for
// searches with four or more deletions, which often cut the query in two.
#pragma once

#include <array>

#include "base/bit_set.hpp"
#include "base/hash.hpp"
#include "sigma/small/small_plan.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {

// It has a fixed size, and forgets one remainder to make room for another.
template <size_t Words>
class StartCache {
public:
    struct Remainder {
        StepSet steps;
        StepSet out_of_order;
        int32_t slack = 0;

        bool operator==(const Remainder&) const = default;
    };
    struct Starts {
        BitSet<Words> good;
        BitSet<Words> bad;
    };

    void forget_all() { ++generation_; }

    // Valid until the next call.
    Starts& operator[](const Remainder& remainder) {
        const uint64_t hash =
            mix(remainder.steps.words()[0] + mix(remainder.out_of_order.words()[0] + remainder.slack));
        Entry& entry = entries_[hash % entries_.size()];
        if (entry.generation != generation_ || entry.remainder != remainder)
            entry = {generation_, remainder, {}};
        return entry.starts;
    }

private:
    struct Entry {
        uint64_t generation = 0;
        Remainder remainder;
        Starts starts;
    };

    uint64_t generation_ = 0;
    std::array<Entry, kStartCacheEntries> entries_;
};

}  // namespace gm::sigma
