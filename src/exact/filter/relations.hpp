// Relations between the target's nodes as rows of bits, which narrow a domain by 64 nodes at a time.
//
// The first is adjacency. The others say that two nodes have at least 1, 2, 3 or 4 *common neighbours*. A
// mapping keeps those too, since the common neighbours of two query nodes need an image each. They reach
// further than an edge: the opposite corners of a square have two common neighbours, so assigning one narrows
// the other before any side is assigned.
//
// Rows take memory by the square of the nodes, so only a search that has turned out long builds them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/bit_set.hpp"
#include "exact/problem/problem.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

class Relations {
public:
    // A relation in both graphs.
    struct Pair {
        BitMatrix query, target;
    };
    // A query node that is related to another, and the strongest relation between the two.
    struct Related {
        Node node;
        const BitMatrix* rows;
    };

    explicit Relations(Problem& problem) : problem_(problem) {}

    // Starts on a new target, with nothing built.
    void clear();

    // About the steps that each takes to build, or kUnlimited if it would take too much memory.
    uint64_t adjacency_cost() const;
    uint64_t common_neighbours_cost() const;
    void build_adjacency();
    void build_common_neighbours();

    bool has_adjacency() const { return has_adjacency_; }
    ConstBitRow neighbours(Node image) const { return relations_[0].target[image]; }
    // Those that are joined to `image` in a way that fits a bundle of the query.
    ConstBitRow joined(Bundle bundle, Node image) const {
        return problem_.links_matter() ? by_bundle_[bundle][image] : neighbours(image);
    }

    // Adjacency and those that follow. Empty, like the next, until common neighbours are built.
    std::span<const Pair> all() const { return {relations_.data(), built_}; }
    std::span<const Related> related(Node node) const {
        return built_ == 0 ? std::span<const Related>() : related_[node];
    }

private:
    void fill_adjacency(const Graph& graph, BitMatrix& rows);
    void fill_common_neighbours(const Graph& graph, BitMatrix Pair::*side);
    void list_related();

    Problem& problem_;
    bool has_adjacency_ = false;
    size_t built_ = 0;
    std::array<Pair, kMostCommonNeighbours + 1> relations_;
    std::vector<BitMatrix> by_bundle_;
    std::vector<std::vector<Related>> related_;  // by query node
};

}  // namespace gm::exact
