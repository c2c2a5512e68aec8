// A count for each pair of a query node and a target node whose labels match. Most are zero.
#pragma once

#include <cstdint>
#include <vector>

#include "base/hash_table.hpp"
#include "tale/match/workspace.hpp"

namespace gm::tale {

class Votes {
public:
    // Lays the table out for the workspace's target, with every count zero.
    void reset(const Workspace& work);
    // Takes time for the counts that were touched only.
    void clear();

    // Returns the new count. `amount` must be positive.
    uint32_t add(Node ours, Node theirs, uint32_t amount) {
        return counts_[dense_ ? dense_slot(ours, theirs) : hashed_slot(ours, theirs)] += amount;
    }

    // Calls visit(theirs, count) for each of a query node's counts that is not zero.
    template <class Visit>
    void for_each(Node ours, Visit visit) const {
        for (uint32_t at = latest_[ours]; at != kEnd; at = touched_[at].earlier) {
            visit(touched_[at].theirs, counts_[touched_[at].slot]);
        }
    }

private:
    static constexpr uint32_t kEnd = UINT32_MAX;

    struct Touched {
        Node ours;
        Node theirs;
        uint32_t slot;
        uint32_t earlier;  // for the same query node
    };

    void touch(Node ours, Node theirs, size_t slot) {
        touched_.push_back({ours, theirs, static_cast<uint32_t>(slot), latest_[ours]});
        latest_[ours] = touched_.size() - 1;
    }
    size_t dense_slot(Node ours, Node theirs) {
        const size_t slot = offsets_[ours] + theirs;
        if (counts_[slot] == 0) touch(ours, theirs, slot);
        return slot;
    }
    // A pair's slot is its number among the touched.
    size_t hashed_slot(Node ours, Node theirs) {
        const auto key_of = [&](uint32_t number) {
            return uint64_t{touched_[number].ours} << 32U | touched_[number].theirs;
        };
        const uint64_t key = uint64_t{ours} << 32U | theirs;
        const auto append = [&] {
            if (counts_.size() == touched_.size()) counts_.push_back(0);
            touch(ours, theirs, touched_.size());
        };
        return index_.find_or_add(
            key, [&](uint32_t number) { return key_of(number) == key; }, append, key_of);
    }

    // While it is small the table has a place for every pair. Past that it is hashed.
    bool dense_ = true;
    std::vector<size_t> offsets_;
    HashIndex index_;
    std::vector<uint32_t> counts_;
    std::vector<Touched> touched_;
    std::vector<uint32_t> latest_;  // for each query node
};

}  // namespace gm::tale
