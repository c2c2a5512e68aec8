// A set of target nodes as a sparse bitset: the 64-bit words that are not 0, each with its number.
//
// In a small dense target that is a few full words, which one AND each intersects with a node's neighbours.
// In a large sparse one it is little more than a sorted list. A DynamicBitSet would cost a pass over the
// whole target for each change.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "base/bit_set.hpp"
#include "graph/graph.hpp"

namespace gm::exact {

struct Block {
    uint64_t bits;
    uint32_t word;
};

class Domain {
public:
    Domain(std::span<const Block> blocks, uint32_t size) : blocks_(blocks), size_(size) {}

    uint32_t size() const { return size_; }
    std::span<const Block> blocks() const { return blocks_; }

    bool contains(Node node) const {
        const auto at = std::ranges::lower_bound(blocks_, node / 64, {}, &Block::word);
        return at != blocks_.end() && at->word == node / 64 && (at->bits & bit_in_word(node)) != 0;
    }

    // Both go through the nodes in ascending order.
    template <class Test>
    bool any_of(Test test) const {
        for (const Block& block : blocks_) {
            if (any_in_word(block.word, block.bits, test)) return true;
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
    std::span<const Block> blocks_;
    uint32_t size_;
};

// Makes blocks of nodes that come in ascending order.
class BlockWriter {
public:
    explicit BlockWriter(Block* first) : first_(first), end_(first) {}

    void add(Node node) {
        if (end_ == first_ || end_[-1].word != node / 64) *end_++ = {0, node / 64};
        end_[-1].bits |= bit_in_word(node);
        ++size_;
    }
    // There must be room for it even if `bits` is 0.
    void add_word(uint32_t word, uint64_t bits) {
        *end_ = {bits, word};
        end_ += bits != 0 ? 1 : 0;
        size_ += count_bits(bits);
    }

    Domain written() const { return {{first_, end_}, size_}; }

private:
    Block* first_;
    Block* end_;
    uint32_t size_ = 0;
};

}  // namespace gm::exact
