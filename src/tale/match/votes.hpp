// A count for each pair of a query node and a target node whose labels match. Most are zero.
#pragma once

#include <cstdint>
#include <vector>

#include "base/hash.hpp"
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
        const size_t slot = dense_ ? offsets_[ours] + theirs : hashed_slot(uint64_t{ours} << 32U | theirs);
        if (counts_[slot] == 0) {
            touched_.push_back({ours, theirs, static_cast<uint32_t>(slot), latest_[ours]});
            latest_[ours] = touched_.size() - 1;
        }
        return counts_[slot] += amount;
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

    size_t hashed_slot(uint64_t key) {
        if (touched_.size() * 2 >= keys_.size()) grow();
        size_t slot = mix(key) & (keys_.size() - 1);
        while (counts_[slot] != 0 && keys_[slot] != key) slot = (slot + 1) & (keys_.size() - 1);
        keys_[slot] = key;
        return slot;
    }
    void grow();

    // While it is small the table has a place for every pair. Past that it is hashed.
    bool dense_ = true;
    std::vector<size_t> offsets_;
    std::vector<uint64_t> keys_;
    std::vector<uint32_t> counts_;
    std::vector<Touched> touched_;
    std::vector<uint32_t> latest_;  // for each query node
};

}  // namespace gm::tale
