#include "similarity/isomorphism.hpp"

#include <algorithm>
#include <vector>

#include "algorithms/colour_refinement.hpp"
#include "algorithms/equitable_partition.hpp"
#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "similarity/partition_search.hpp"

namespace gm::similarity {
namespace {

// With these alike, a label has one number in both graphs.
bool same_counts_and_labels(const Graph& a, const Graph& b) {
    if (a.node_count() != b.node_count() || a.edge_count() != b.edge_count() ||
        a.directed() != b.directed() || a.label_count() != b.label_count() ||
        a.edge_label_count() != b.edge_label_count()) {
        return false;
    }
    for (Label label = 0; label < a.label_count(); ++label) {
        poll_cancel();
        if (a.label_text(label) != b.label_text(label) ||
            a.nodes_with(label).size() != b.nodes_with(label).size())
            return false;
    }
    for (Label label = 1; label < a.edge_label_count(); ++label) {
        poll_cancel();
        if (a.edge_label_text(label) != b.edge_label_text(label)) return false;
    }
    return true;
}

// Every node is fixed, and its partner is the node in the same place. The traces that led here are only
// hashes.
bool keeps_every_edge(const Graph& a, const EquitablePartition& ours, const Graph& b,
                      const EquitablePartition& theirs) {
    const auto partner = [&](Node node) { return theirs.node_at(ours.cell_of(node)); };
    const auto same = [&](Bundle in_a, Bundle in_b) {
        return std::ranges::equal(a.strands(in_a), b.strands(in_b), {}, &Strand::code, &Strand::code);
    };
    std::vector<Bundle> links(b.node_count(), kNoEdges);  // from one node of b
    for (Node node = 0; node < a.node_count(); ++node) {
        poll_cancel();
        const Node image = partner(node);
        if (!same(a.loops(node), b.loops(image))) return false;
        for (const Node& other : b.neighbours(image)) links[other] = b.link(other);
        for (const Node& other : a.neighbours(node)) {
            if (!same(a.link(other), links[partner(other)])) return false;
        }
        for (const Node other : b.neighbours(image)) links[other] = kNoEdges;
    }
    return true;
}

}  // namespace

// A hash of the quotient: each cell's size and label, and the edges that one of its nodes has into each cell.
std::array<uint64_t, 2> invariant(const Graph& graph) {
    std::array<uint64_t, 2> hash = {1, 2};
    const auto add = [&](uint64_t number) {
        hash = {hash_combine(hash[0], number), hash_combine(hash[1], ~number)};
    };
    add(graph.node_count());
    add(graph.edge_label_count());
    for (Label label = 1; label < graph.edge_label_count(); ++label) {
        poll_cancel();
        add(label_colour(graph.optional_edge_label(label)));
    }
    const EquitablePartition partition(graph);
    for (uint32_t cell = 0; cell < graph.node_count(); cell += partition.members(cell).size()) {
        poll_cancel();
        const Node node = partition.members(cell)[0];
        uint64_t edges = 0;
        for (const Node& other : graph.neighbours(node))
            edges += partition.weight(graph.link(other)) * (hash_combine(2, partition.cell_of(other)) | 1U);
        add(partition.members(cell).size());
        add(label_colour(graph.optional_label(node)));
        add(partition.weight(graph.loops(node)));
        add(edges);
    }
    return hash;
}

bool isomorphic(const Graph& a, const Graph& b) {
    if (!same_counts_and_labels(a, b)) return false;
    EquitablePartition ours(a), theirs(b);
    if (ours.trace() != theirs.trace()) return false;
    const size_t our_start = ours.splits().size(), their_start = theirs.splits().size();
    const Path our_path = fix_all_nodes(ours), their_path = fix_all_nodes(theirs);
    // The graph with the longer path is the one to search. It tends to have more automorphisms to prune by,
    // and the shorter path shows a difference sooner.
    const bool searches_ours = our_path.steps.size() > their_path.steps.size();
    EquitablePartition& searched = searches_ours ? ours : theirs;
    searched.undo_splits(searches_ours ? our_start : their_start);
    return find_path(searched, searches_ours ? their_path : our_path) && keeps_every_edge(a, ours, b, theirs);
}

}  // namespace gm::similarity
