// Conditions 4.1 to 4.4 and the quality 4.5 of a pair of nodes, on their true neighbourhoods.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "algorithms/bipartite_matching.hpp"
#include "query/pairing.hpp"

namespace gm::tale {

class Conditions {
public:
    explicit Conditions(const Pairing& pairing) : pairing_(pairing) {}

    // Call it after each Pairing::bind().
    void reset();

    // From 0 to 2, or nothing if the pair fails. The caller has seen to 4.1: the two labels match.
    // Where direction counts, the conditions hold for the out- and the in-neighbours apart (section 4.5.2).
    // A neighbour is missing unless both its label and an edge's label match (section 4.5.3).
    std::optional<double> quality(Node ours, Node theirs, double rho);

private:
    // The edges among a node's neighbours, on one side of it or on both.
    class Connections {
    public:
        void reset(const Graph& graph);
        uint32_t count(Node node, Direction side);

    private:
        const Graph* graph_ = nullptr;
        std::array<std::vector<uint32_t>, 3> connections_;  // filled on demand
        std::vector<bool> marked_;
    };

    uint32_t shared_neighbours(Node ours, Node theirs, Direction side);
    uint32_t shared_by_label(Node ours, Node theirs) const;
    bool edges_match(Bundle ours, Bundle theirs, Direction side) const;

    const Pairing& pairing_;
    const Graph* query_form_ = nullptr;
    Connections query_, target_;
    bool labels_are_exclusive_ = false;
    BipartiteMatching neighbours_;  // of the two nodes, by their places in the adjacency lists
};

}  // namespace gm::tale
