// A multiset of numbers.
#pragma once

#include <cstdint>
#include <span>

#include "base/hash_table.hpp"

namespace gm::similarity {

class Multiset {
public:
    struct Entry {
        uint64_t key;
        uint32_t count = 0;
    };

    // Refilling one object allocates nothing.
    void clear() { table_.clear(); }

    void add(uint64_t element, uint32_t count = 1) { table_[element].count += count; }

    uint32_t count(uint64_t element) const {
        const Entry* entry = table_.find(element);
        return entry == nullptr ? 0 : entry->count;
    }

    // Takes one out, if there is one.
    bool take(uint64_t element) {
        Entry* entry = table_.find(element);
        if (entry == nullptr || entry->count == 0) return false;
        --entry->count;
        return true;
    }

    // Each distinct element, in the order of arrival.
    std::span<const Entry> entries() const { return table_.entries(); }

private:
    // The features of a molecule fit without growing.
    static constexpr size_t kFirstSlots = 512;

    HashTable<Entry> table_{kFirstSlots};
};

}  // namespace gm::similarity
