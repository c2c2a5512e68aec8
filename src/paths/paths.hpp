// Path features: the label sequences of a graph's simple paths.
//
// A path runs over adjacent labelled nodes, whatever the direction, labels or number of the edges between
// them, and is the same path from either end. Its length is its number of steps: a node alone has length 0
// and an adjacent pair length 1. So an exact match maps distinct paths to distinct paths under any options.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "base/hash_table.hpp"
#include "graph/graph.hpp"

namespace gm::paths {

inline constexpr unsigned kMostPathLength = 10;

// The hash of a label sequence, never 0. Two that collide pool their counts, which only weakens a filter.
using PathKey = uint64_t;

// Counts are exact below kManyPaths, which stands for that many or more.
using PathCount = uint8_t;
inline constexpr PathCount kManyPaths = 255;

inline PathCount path_count(uint64_t paths) {
    return paths < kManyPaths ? paths : kManyPaths;
}

// Nodes of one label, each as the bit of its rank among them modulo 32.
using StartSet = uint32_t;

// A label sequence, hashed from both ends as it grows. A key has two sides, one for each end of its paths.
// Both ends of a palindrome are on side 0.
class PathHash {
public:
    PathHash then(uint64_t label_hash) const {
        PathHash longer;
        longer.forward_ = forward_ * kBase + label_hash;
        longer.backward_ = backward_ + label_hash * power_;
        longer.power_ = power_ * kBase;
        return longer;
    }
    PathKey key() const { return mix(std::min(forward_, backward_)) | 1U; }
    unsigned first_side() const { return forward_ > backward_ ? 1 : 0; }
    unsigned last_side() const { return backward_ > forward_ ? 1 : 0; }

private:
    static constexpr uint64_t kBase = 0x9E3779B97F4A7C15ULL;

    uint64_t forward_ = 0;
    uint64_t backward_ = 0;
    uint64_t power_ = 1;
};

// Lists the paths of graphs. One object serves many graphs in turn.
class PathWalker {
public:
    // The greatest length up to `max_length` at which there are surely no more than `most_paths` paths of two
    // steps or more. Shorter ones are no more than the nodes and edges, and are always affordable.
    unsigned affordable_length(const Graph& graph, unsigned max_length, double most_paths);

    // Calls visit(nodes, hash) once for each path, until it returns false. Returns whether it saw them all.
    template <class Visit>
    bool walk(const Graph& graph, unsigned max_length, Visit visit) {
        label_hashes_.resize(graph.label_count());
        for (Label label = 1; label < graph.label_count(); ++label) {
            poll_cancel();
            label_hashes_[label] = hash_text(graph.label_text(label));
        }
        for (Node start = graph.nodes_with(kNoLabel).last; start < graph.node_count(); ++start) {
            poll_cancel();
            path_[0] = start;
            const PathHash hash = PathHash().then(label_hashes_[graph.label(start)]);
            if (!visit(std::span<const Node>(path_.data(), 1), hash)) return false;
            if (max_length > 0 && !extend(graph, 1, max_length, hash, visit)) return false;
        }
        return true;
    }

    // For a label of the graph that was last walked.
    uint64_t label_hash(Label label) const { return label_hashes_[label]; }

private:
    // It recurses at most kMostPathLength deep. A path is reported from its lesser end.
    template <class Visit>
    bool extend(const Graph& graph, unsigned length, unsigned max_length, PathHash hash, Visit& visit) {
        poll_cancel();
        const Node least = length == max_length ? path_[0] : graph.nodes_with(kNoLabel).last;
        for (const Node next : graph.neighbours(path_[length - 1])) {
            if (next < least || std::find(&path_[0], &path_[length], next) != &path_[length]) continue;
            path_[length] = next;
            const PathHash longer = hash.then(label_hashes_[graph.label(next)]);
            if (next > path_[0] && !visit(std::span<const Node>(path_.data(), length + 1), longer))
                return false;
            if (length < max_length && !extend(graph, length + 1, max_length, longer, visit)) return false;
        }
        return true;
    }

    std::array<Node, kMostPathLength + 1> path_{};
    std::vector<uint64_t> label_hashes_;
    std::array<std::vector<float>, 2> walks_;
};

// Two more kinds of feature are recorded with the paths of length 1, for what paths alone cannot tell.
//
// A star is a node with at least `size` neighbours of one label. Its hash has the node at both ends.
inline constexpr uint32_t kLargestStar = 4;
inline PathHash star_hash(uint64_t centre, uint64_t neighbour, uint32_t size) {
    return PathHash().then(centre).then(hash_combine(neighbour, size)).then(centre);
}
// A labelled edge is an adjacent pair with an edge of that label, in either direction.
inline PathHash labelled_edge_hash(uint64_t first, uint64_t edge, uint64_t last) {
    return PathHash().then(first).then(hash_combine(edge, 0)).then(last);
}

// Calls star(node, neighbours' label, size) and edge(node, greater node, edge label) once for each of those.
template <class Star, class LabelledEdge>
void for_each_star_and_edge(const Graph& graph, Star star, LabelledEdge edge) {
    for (Node node = graph.nodes_with(kNoLabel).last; node < graph.node_count(); ++node) {
        Label label = kNoLabel;
        uint32_t size = 0;
        for (const Node& other : graph.neighbours(node)) {
            poll_cancel();
            size = graph.label(other) == label ? size + 1 : 1;
            label = graph.label(other);
            if (label != kNoLabel && size >= 2 && size <= kLargestStar) star(node, label, size);
            if (other < node || graph.edge_label_count() == 1) continue;
            Label previous = kNoLabel;
            for (const Strand strand : graph.strands(graph.link(other))) {
                if (strand.label() != previous) edge(node, other, strand.label());
                previous = strand.label();
            }
        }
    }
}

// What one graph has of one feature.
struct PathTally {
    PathKey key = 0;
    std::array<StartSet, 2> starts{};  // by side
    PathCount count = 0;
};

// All that the index records of a graph. One object serves many graphs in turn.
class PathProfile {
public:
    // Tallies the paths up to `max_length`, or up to less if the graph is so dense or so varied that they
    // would take far more time or space than the graph itself. That depends on the graph alone.
    void compute(const Graph& graph, unsigned max_length);

    // Nothing is known of longer paths.
    unsigned length() const { return length_; }
    std::span<const PathTally> tallies() const { return tallies_.entries(); }
    const PathTally* find(PathKey key) const { return tallies_.find(key); }

private:
    bool tally(const Graph& graph, size_t most_features);
    bool tally_edge_contexts(const Graph& graph, size_t most_features);
    void add(const Graph& graph, PathHash hash, Node first, Node last);

    PathWalker walker_;
    unsigned length_ = 0;
    HashTable<PathTally> tallies_;
    std::vector<uint64_t> edge_hashes_;  // by edge label
};

}  // namespace gm::paths
