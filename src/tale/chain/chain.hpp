// A graph read as a sequence: its nodes in their natural order, as the residues of a protein are.
//
// An edge is *far* if its ends are more than four places apart. A node's *shape* is one byte that says which
// of the nodes 3 and 4 places before and after it are its neighbours, and about how many far neighbours lie
// before and after it. In a protein the first tells a helix from a strand, and the second a buried residue
// from an exposed one.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graph/natural_order.hpp"

namespace gm::tale {

// Indexes hold shapes, so their values can never change.
struct Shape {
    uint8_t near : 4;        // a bit for each of the offsets -4, -3, 3 and 4
    uint8_t far_before : 2;  // 0, 1, 2 to 3, or more
    uint8_t far_after : 2;
};

// What the first pass sees of a node. Indexes hold these bytes.
struct Letter {
    uint8_t shape;
    uint8_t label;  // a hash, which is 0 for no label
};

uint8_t label_byte(OptionalText label);

// One object serves many graphs in turn.
class Chain {
public:
    // Reads the graph, which must outlive its use here. With `only_if_chain` it may stop early, where
    // is_chain() is false.
    void read(const Graph& graph, bool only_if_chain = false);

    // Whether nearly all consecutive nodes are adjacent, and it is neither too short nor too long to be worth
    // aligning unasked.
    bool is_chain() const { return is_chain_; }

    uint32_t size() const { return nodes_.size(); }
    Node node(uint32_t place) const { return nodes_[place]; }
    uint32_t place(Node node) const { return places_[node]; }
    std::span<const Letter> letters() const { return letters_; }

    // The places of a node's far neighbours.
    std::span<const uint32_t> far(uint32_t place) const { return far_lists(2 * size_t{place}, 2); }
    std::span<const uint32_t> far_before(uint32_t place) const { return far_lists(2 * size_t{place}, 1); }
    std::span<const uint32_t> far_after(uint32_t place) const { return far_lists(2 * size_t{place} + 1, 1); }

private:
    std::span<const uint32_t> far_lists(size_t first, size_t count) const {
        return {far_.data() + far_starts_[first], far_.data() + far_starts_[first + count]};
    }
    void put_in_order(const Graph& graph);
    void describe(const Graph& graph);

    bool is_chain_ = false;
    std::vector<Node> nodes_;
    std::vector<uint32_t> places_;
    std::vector<Letter> letters_;
    std::vector<uint32_t> far_, far_starts_;
};

}  // namespace gm::tale
