// A multiset of numbers that are already well mixed hashes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "base/cancel.hpp"

namespace gm::similarity {

class Multiset {
public:
    struct Entry {
        uint64_t element;
        uint32_t count;
    };

    // Empties it. Refilling one object allocates nothing.
    void clear() {
        entries_.clear();
        // The table keeps its size only while that is no burden to a run of small graphs.
        slots_.assign(std::min(slots_.size(), kMostKeptSlots), kFree);
    }

    void add(uint64_t element, uint32_t count = 1) {
        uint32_t& slot = slots_[slot_of(element)];
        if (slot != kFree) {
            entries_[slot].count += count;
            return;
        }
        slot = entries_.size();
        entries_.push_back({element, count});
        if (entries_.size() * 2 > slots_.size()) grow();
    }

    uint32_t count(uint64_t element) const {
        const uint32_t slot = slots_[slot_of(element)];
        return slot == kFree ? 0 : entries_[slot].count;
    }

    // Takes one out, if there is one.
    bool take(uint64_t element) {
        const uint32_t slot = slots_[slot_of(element)];
        if (slot == kFree || entries_[slot].count == 0) return false;
        --entries_[slot].count;
        return true;
    }

    // Each distinct element, in the order of arrival.
    std::span<const Entry> entries() const { return entries_; }

private:
    static constexpr uint32_t kFree = UINT32_MAX;
    static constexpr size_t kLeastSlots = 512;
    static constexpr size_t kMostKeptSlots = 4096;

    size_t slot_of(uint64_t element) const {
        const size_t mask = slots_.size() - 1;
        size_t slot = element >> 3U & mask;  // the lowest bits of a feature tell its kind
        while (slots_[slot] != kFree && entries_[slots_[slot]].element != element) slot = (slot + 1) & mask;
        return slot;
    }

    void grow() {
        slots_.assign(slots_.size() * 2, kFree);
        for (uint32_t number = 0; number < entries_.size(); ++number) {
            poll_cancel();
            slots_[slot_of(entries_[number].element)] = number;
        }
    }

    std::vector<uint32_t> slots_ = std::vector<uint32_t>(kLeastSlots, kFree);
    std::vector<Entry> entries_;
};

}  // namespace gm::similarity
