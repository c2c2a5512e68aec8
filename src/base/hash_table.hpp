// A hash table with linear probing, for the loops where std::unordered_map's allocations would be most of the
// work. Its entries stand in an array in their order of arrival, so going through them is the same on every
// machine.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/cancel.hpp"

namespace gm {

// The table proper, which finds entries that its owner keeps and numbers from 0. Its functions take
// is_wanted(number), which compares an entry with the key that is sought, and hash_of(number).
class HashIndex {
public:
    static constexpr uint32_t kAbsent = UINT32_MAX;

    // `slots` is a power of two, from 2 up. It holds half as many entries before it grows.
    explicit HashIndex(size_t slots) { make_slots(slots); }
    HashIndex() : HashIndex(32) {}

    // Refilling one object allocates nothing. But a very large table is shrunk, since clearing it would slow
    // down many later small uses.
    void clear() {
        size_ = 0;
        make_slots(std::min(slots_.size(), kMostKeptSlots));
    }

    template <class IsWanted>
    uint32_t find(uint64_t hash, IsWanted is_wanted) const {
        return slots_[slot_of(hash, is_wanted)];
    }

    // The number of the wanted entry. If there is none, append() must make it, with the next number.
    template <class IsWanted, class Append, class HashOf>
    uint32_t find_or_add(uint64_t hash, IsWanted is_wanted, Append append, HashOf hash_of) {
        uint32_t& slot = slots_[slot_of(hash, is_wanted)];
        if (slot != kAbsent) return slot;
        append();
        slot = size_++;
        if (size_t{size_} * 2 > slots_.size())
            rebuild(size_, slots_.size() * (slots_.size() < kMostKeptSlots ? 4 : 2), hash_of);
        return size_ - 1;
    }

    // Calls change(), which may give that entry any key that no other has.
    template <class Change, class HashOf>
    void change_key(uint32_t number, Change change, HashOf hash_of) {
        size_t slot = slot_of(hash_of(number), [&](uint32_t each) { return each == number; });
        slots_[slot] = kAbsent;
        // The entries after a new hole may have passed over it, and are placed again.
        while (slots_[slot = next(slot)] != kAbsent) place(std::exchange(slots_[slot], kAbsent), hash_of);
        change();
        place(number, hash_of);
    }

    // Holds just the first so many entries afterwards, whose keys must differ.
    template <class HashOf>
    void assign(uint32_t size, HashOf hash_of) {
        rebuild(size, std::bit_ceil(size_t{size} * 3 + 2), hash_of);
    }

private:
    static constexpr size_t kMostKeptSlots = 4096;

    void make_slots(size_t count) {
        slots_.assign(count, kAbsent);
        shift_ = 64 - std::countr_zero(count);
    }

    // The high bits of the product depend on all bits of the hash, so keys need not be well mixed.
    template <class IsWanted>
    size_t slot_of(uint64_t hash, IsWanted is_wanted) const {
        size_t slot = hash * 0x9E3779B97F4A7C15ULL >> shift_;
        while (slots_[slot] != kAbsent && !is_wanted(slots_[slot])) slot = next(slot);
        return slot;
    }
    size_t next(size_t slot) const { return (slot + 1) & (slots_.size() - 1); }

    template <class HashOf>
    void place(uint32_t number, HashOf hash_of) {
        slots_[slot_of(hash_of(number), [](uint32_t) { return false; })] = number;
    }

    template <class HashOf>
    [[gnu::noinline]] void rebuild(uint32_t size, size_t slots, HashOf hash_of) {
        make_slots(slots);
        for (size_ = 0; size_ < size; ++size_) {
            poll_cancel();
            place(size_, hash_of);
        }
    }

    std::vector<uint32_t> slots_;
    uint32_t size_ = 0;
    unsigned shift_ = 0;
};

// `Entry` is a struct whose first member is `uint64_t key`, and whose others have defaults.
template <class Entry>
class HashTable {
public:
    HashTable() = default;
    explicit HashTable(size_t slots) : index_(slots) {}

    size_t size() const { return entries_.size(); }
    std::span<const Entry> entries() const { return entries_; }

    // Null if there is none. Pointers and references last until an entry is added.
    const Entry* find(uint64_t key) const {
        const uint32_t number = index_.find(key, has_key(key));
        return number == HashIndex::kAbsent ? nullptr : &entries_[number];
    }
    Entry* find(uint64_t key) { return const_cast<Entry*>(std::as_const(*this).find(key)); }

    // Adds the entry if there is none.
    Entry& operator[](uint64_t key) {
        const auto append = [&] { entries_.push_back({key}); };
        return entries_[index_.find_or_add(key, has_key(key), append, key_of())];
    }

    void clear() {
        entries_.clear();
        index_.clear();
    }
    // Keeps the first so many entries.
    void truncate(size_t size) {
        entries_.resize(size);
        index_.assign(size, key_of());
    }

private:
    auto has_key(uint64_t key) const {
        return [this, key](uint32_t number) { return entries_[number].key == key; };
    }
    auto key_of() const {
        return [this](uint32_t number) { return entries_[number].key; };
    }

    HashIndex index_;
    std::vector<Entry> entries_;
};

}  // namespace gm
