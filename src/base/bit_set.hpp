// Sets of small numbers, a bit for each. One class serves three kinds of storage:
//
//   BitSet<Words>         a size fixed when compiling. One or two words stay in registers.
//   DynamicBitSet         a size chosen at run time.
//   BitRow, ConstBitRow   a view of words that something else owns, such as a row of a BitMatrix.
//
// The kinds mix freely, but the two sets of an operation must have the same number of words.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <ranges>
#include <span>
#include <type_traits>
#include <vector>

#include "base/cancel.hpp"

namespace gm {

constexpr size_t words_for_bits(size_t bits) {
    return (bits + 63) / 64;
}

// A member's bit within its word, which is word number member / 64.
constexpr uint64_t bit_in_word(size_t member) {
    return uint64_t{1} << (member % 64);
}

// Unless the compiler may assume the instruction, std::popcount is a call into a library, and slower than
// this.
constexpr uint32_t count_bits(uint64_t bits) {
    bits -= (bits >> 1U) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
    return (((bits + (bits >> 4U)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U) >> 56U;
}

// Whether `test` holds for some member of a set's word number `word`. It sees them in ascending order.
template <class Test>
bool any_in_word(size_t word, uint64_t bits, Test&& test) {
    for (; bits != 0; bits &= bits - 1) {
        if (test(static_cast<uint32_t>(64 * word + std::countr_zero(bits)))) return true;
    }
    return false;
}

template <class Storage>
class BasicBitSet {
    static constexpr bool kIsView = std::ranges::borrowed_range<Storage>;
    static constexpr bool kIsResizable = std::is_same_v<Storage, std::vector<uint64_t>>;
    static constexpr bool kIsFixed = !kIsView && !kIsResizable;

public:
    static constexpr uint32_t kNoMember = UINT32_MAX;

    // An empty set.
    constexpr BasicBitSet() = default;
    explicit BasicBitSet(size_t capacity) requires kIsResizable : words_(words_for_bits(capacity)) {}
    explicit BasicBitSet(Storage words) requires kIsView : words_(words) {}

    // A view of any set.
    template <class Other>
    BasicBitSet(const BasicBitSet<Other>& set) requires std::is_same_v<Storage, std::span<const uint64_t>>
        : words_(set.words()) {}

    // `=` on a view would move the view and leave the bits, so views have only assign().
    BasicBitSet(const BasicBitSet&) = default;
    BasicBitSet(BasicBitSet&&) noexcept = default;
    BasicBitSet& operator=(const BasicBitSet&) requires(!kIsView) = default;
    BasicBitSet& operator=(BasicBitSet&&) noexcept requires(!kIsView) = default;

    // The numbers below `end`.
    static constexpr BasicBitSet below(size_t end) requires kIsFixed {
        BasicBitSet set;
        set.add_below(end);
        return set;
    }

    static constexpr BasicBitSet only(size_t member) requires kIsFixed {
        BasicBitSet set;
        set.add(member);
        return set;
    }
    constexpr BasicBitSet without_least() const requires kIsFixed {
        BasicBitSet rest = *this;
        rest.remove_least();
        return rest;
    }

    // Empties it, with room for the numbers below `capacity`.
    void reset(size_t capacity) requires kIsResizable { words_.assign(words_for_bits(capacity), 0); }

    constexpr size_t capacity() const { return 64 * words_.size(); }
    constexpr auto words() { return std::span(words_); }
    constexpr std::span<const uint64_t> words() const { return words_; }

    constexpr bool contains(size_t member) const {
        return (words_[word_of(member)] >> member % 64 & 1U) != 0;
    }
    constexpr bool empty() const {
        if constexpr (!kIsFixed) return std::ranges::all_of(words_, [](uint64_t word) { return word == 0; });
        uint64_t any = 0;
        for (const uint64_t word : words_) any |= word;
        return any == 0;
    }
    constexpr uint32_t count() const {
        uint32_t members = 0;
        for (const uint64_t word : words_) members += count_bits(word);
        return members;
    }
    // kNoMember if the set is empty.
    constexpr uint32_t least() const {
        for (size_t i = 0; i < words_.size(); ++i) {
            if (words_[i] != 0) return 64 * i + std::countr_zero(words_[i]);
        }
        return kNoMember;
    }
    // kNoMember if the set is empty.
    constexpr uint32_t greatest() const {
        for (size_t i = words_.size(); i-- > 0;) {
            if (words_[i] != 0) return 64 * i + 63 - std::countl_zero(words_[i]);
        }
        return kNoMember;
    }

    // A loop that adds or not by `wanted` has no branch to mispredict.
    constexpr void add(size_t member, bool wanted = true) {
        change_word_of(member, [&](uint64_t word) { return word | uint64_t{wanted} << member % 64; });
    }
    constexpr void remove(size_t member) {
        change_word_of(member, [&](uint64_t word) { return word & ~bit_in_word(member); });
    }
    constexpr void toggle(size_t member) {
        change_word_of(member, [&](uint64_t word) { return word ^ bit_in_word(member); });
    }
    // An empty set stays empty.
    constexpr void remove_least() {
        uint64_t borrow = 1;
        for (uint64_t& word : words_) {
            const uint64_t before = word;
            word &= before - borrow;
            borrow &= before == 0 ? 1 : 0;
        }
    }
    constexpr void clear() { std::ranges::fill(words_, 0); }
    constexpr void add_below(size_t end) {
        for (size_t i = 0; i < (kIsFixed ? words_.size() : words_for_bits(end)); ++i) {
            const size_t bits = end - std::min(end, 64 * i);
            words_[i] |= bits >= 64 ? UINT64_MAX : bit_in_word(bits) - 1;
        }
    }
    constexpr void assign_below(size_t end) {
        clear();
        add_below(end);
    }

    template <class Other>
    constexpr BasicBitSet& assign(const BasicBitSet<Other>& other) {
        return combine(other, [](uint64_t, uint64_t theirs) { return theirs; });
    }
    template <class Other>
    constexpr BasicBitSet& operator&=(const BasicBitSet<Other>& other) {
        return combine(other, std::bit_and<>());
    }
    template <class Other>
    constexpr BasicBitSet& operator|=(const BasicBitSet<Other>& other) {
        return combine(other, std::bit_or<>());
    }
    template <class Other>
    constexpr BasicBitSet& operator^=(const BasicBitSet<Other>& other) {
        return combine(other, std::bit_xor<>());
    }
    // Removes the other's members.
    template <class Other>
    constexpr BasicBitSet& operator-=(const BasicBitSet<Other>& other) {
        return combine(other, [](uint64_t ours, uint64_t theirs) { return ours & ~theirs; });
    }

    // Only sets of a fixed size have these, as the others would allocate.
    friend constexpr BasicBitSet operator&(BasicBitSet a, const BasicBitSet& b) requires kIsFixed {
        return a &= b;
    }
    friend constexpr BasicBitSet operator|(BasicBitSet a, const BasicBitSet& b) requires kIsFixed {
        return a |= b;
    }
    friend constexpr BasicBitSet operator^(BasicBitSet a, const BasicBitSet& b) requires kIsFixed {
        return a ^= b;
    }
    friend constexpr BasicBitSet operator-(BasicBitSet a, const BasicBitSet& b) requires kIsFixed {
        return a -= b;
    }

    template <class Other>
    constexpr bool operator==(const BasicBitSet<Other>& other) const {
        return std::ranges::equal(words_, other.words());
    }
    template <class Other>
    constexpr bool intersects(const BasicBitSet<Other>& other) const {
        for (size_t i = 0; i < words_.size(); ++i) {
            if ((words_[i] & other.words()[i]) != 0) return true;
        }
        return false;
    }
    // The size of the intersection.
    template <class Other>
    constexpr uint32_t count_common(const BasicBitSet<Other>& other) const {
        uint32_t members = 0;
        for (size_t i = 0; i < words_.size(); ++i) members += count_bits(words_[i] & other.words()[i]);
        return members;
    }

    // Both go through the members in ascending order. The function may remove the one that it is given.
    template <class Test>
    bool any_of(Test test) const {
        for (size_t i = 0; i < words_.size(); ++i) {
            if (any_in_word(i, words_[i], test)) return true;
        }
        return false;
    }
    template <class Visit>
    void for_each(Visit visit) const {
        any_of([&](uint32_t member) {
            visit(member);
            return false;
        });
    }

private:
    constexpr size_t word_of(size_t member) const { return kIsFixed && words_.size() == 1 ? 0 : member / 64; }

    // Writing to a word by a computed index would force a small set out of its registers.
    template <class Change>
    constexpr void change_word_of(size_t member, Change change) {
        if constexpr (kIsFixed && sizeof(Storage) <= 2 * sizeof(uint64_t)) {
            for (size_t i = 0; i < words_.size(); ++i)
                words_[i] = i == word_of(member) ? change(words_[i]) : words_[i];
        } else {
            words_[member / 64] = change(words_[member / 64]);
        }
    }

    template <class Other, class Combine>
    constexpr BasicBitSet& combine(const BasicBitSet<Other>& other, Combine with) {
        const std::span<uint64_t> ours = words_;
        const std::span<const uint64_t> theirs = other.words();
        for (size_t i = 0; i < ours.size(); ++i) ours[i] = with(ours[i], theirs[i]);
        return *this;
    }

    Storage words_{};
};

template <size_t Words>
using BitSet = BasicBitSet<std::array<uint64_t, Words>>;
using DynamicBitSet = BasicBitSet<std::vector<uint64_t>>;
using BitRow = BasicBitSet<std::span<uint64_t>>;
using ConstBitRow = BasicBitSet<std::span<const uint64_t>>;

// Sets of one capacity in one block, which is reused as the shape changes.
class BitMatrix {
public:
    // All rows become empty.
    void reset(size_t rows, size_t columns) {
        constexpr size_t kWordsPerPoll = size_t{1} << 20U;
        width_ = words_for_bits(columns);
        const size_t size = rows * width_;
        words_.clear();
        words_.reserve(size);
        while (words_.size() < size) {
            poll_cancel();
            words_.resize(std::min(size, words_.size() + kWordsPerPoll));
        }
    }

    size_t width() const { return width_; }  // in words
    BitRow operator[](size_t row) { return BitRow({words_.data() + row * width_, width_}); }
    ConstBitRow operator[](size_t row) const { return ConstBitRow({words_.data() + row * width_, width_}); }

private:
    size_t width_ = 0;
    std::vector<uint64_t> words_;
};

}  // namespace gm
