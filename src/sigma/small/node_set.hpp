// A set of the nodes of a small graph, in a few machine words.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "graph/graph.hpp"

namespace gm::sigma {

template <size_t Words>
class NodeSet {
public:
    static constexpr Node kCapacity = 64 * Words;

    // The nodes below `end`.
    static NodeSet below(Node end) {
        NodeSet set;
        for (size_t i = 0; i < Words; ++i) {
            const size_t bits = end - std::min<size_t>(end, 64 * i);
            set.words_[i] = bits >= 64 ? ~uint64_t{0} : (uint64_t{1} << bits) - 1;
        }
        return set;
    }

    friend NodeSet operator&(NodeSet a, const NodeSet& b) { return a &= b; }
    friend NodeSet operator|(NodeSet a, const NodeSet& b) { return a |= b; }
    friend NodeSet operator-(NodeSet a, const NodeSet& b) {
        for (size_t i = 0; i < Words; ++i) a.words_[i] &= ~b.words_[i];
        return a;
    }
    NodeSet& operator&=(const NodeSet& other) {
        for (size_t i = 0; i < Words; ++i) words_[i] &= other.words_[i];
        return *this;
    }
    NodeSet& operator|=(const NodeSet& other) {
        for (size_t i = 0; i < Words; ++i) words_[i] |= other.words_[i];
        return *this;
    }

    bool empty() const {
        uint64_t any = 0;
        for (const uint64_t word : words_) any |= word;
        return any == 0;
    }
    bool contains(Node node) const { return (words_[word_of(node)] >> node % 64 & 1U) != 0; }
    void add(Node node, bool wanted = true) {
        for (size_t i = 0; i < Words; ++i) words_[i] |= uint64_t{wanted && i == word_of(node)} << node % 64;
    }

    // Empty sets stay empty.
    NodeSet without_least() const {
        NodeSet rest = *this;
        uint64_t borrow = 1;
        for (size_t i = 0; i < Words; ++i) {
            rest.words_[i] &= words_[i] - borrow;
            borrow &= words_[i] == 0 ? 1 : 0;
        }
        return rest;
    }

    // Whether `test` holds for some node. It sees them in ascending order.
    template <class Test>
    bool any_of(Test test) const {
        for (size_t i = 0; i < Words; ++i) {
            for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
                if (test(static_cast<Node>(64 * i + std::countr_zero(word)))) return true;
            }
        }
        return false;
    }
    template <class Visit>
    void for_each(Visit visit) const {
        any_of([&](Node node) {
            visit(node);
            return false;
        });
    }

private:
    static size_t word_of(Node node) { return Words == 1 ? 0 : node / 64; }

    std::array<uint64_t, Words> words_{};
};

}  // namespace gm::sigma
