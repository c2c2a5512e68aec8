#include "paths/paths.hpp"

#include "paths/edge_contexts.hpp"
#include "paths/tuning.hpp"

namespace gm::paths {
namespace {

StartSet start_of(const Graph& graph, Node node) {
    return StartSet{1} << ((node - graph.nodes_with(graph.label(node)).first) % 32);
}

// Even if no other row shares its keys, a graph's part of the index stays under ten times its own size.
size_t most_features_of(const Graph& graph) {
    constexpr size_t kBytesBesideStarts = 19;  // of a key with one row, in a segment
    uint32_t most_alike = 0;
    for (Label label = 1; label < graph.label_count(); ++label) {
        most_alike = std::max(most_alike, graph.nodes_with(label).size());
    }
    const size_t start_bytes = most_alike <= 8 ? 1 : most_alike <= 16 ? 2 : 4;
    const double features =
        kMostIndexGrowth * graph.topology_bytes().size() / (kBytesBesideStarts + 2 * start_bytes);
    return std::min(static_cast<size_t>(features), kMostFeatures);
}

bool has_two_labels_on_a_pair(const Graph& graph) {
    for (Bundle bundle = 0; bundle < graph.bundle_count(); ++bundle) {
        const std::span<const Strand> strands = graph.strands(bundle);
        for (const Strand strand : strands) {
            poll_cancel();
            if (strand.label() != kNoLabel && strand.label() != strands.back().label()) return true;
        }
    }
    return false;
}

}  // namespace

// Counts the walks that never turn straight back, which include the paths. Those of k steps from a node are
// its neighbours' of k - 1 steps, less the ones that return through it.
unsigned PathWalker::affordable_length(const Graph& graph, unsigned max_length, double most_paths) {
    if (max_length <= 1) return max_length;
    auto& [shorter, longer] = walks_;
    shorter.assign(graph.node_count(), 1);
    longer.resize(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) longer[node] = graph.degree(node);

    double paths = 0;
    for (unsigned length = 2; length <= max_length; ++length) {
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            double walks = -(graph.degree(node) - (length == 2 ? 0.0 : 1.0)) * shorter[node];
            for (const Node other : graph.neighbours(node)) walks += longer[other];
            shorter[node] = walks;
            paths += walks / 2;
            if (paths > most_paths) return length - 1;
        }
        std::swap(shorter, longer);
    }
    return max_length;
}

void PathProfile::compute(const Graph& graph, unsigned max_length) {
    const double elements = static_cast<double>(graph.node_count()) + graph.pair_count();
    length_ = walker_.affordable_length(graph, max_length, std::min(kPathsPerElement * elements, kMostPaths));
    const size_t most_features = most_features_of(graph);
    while (!tally(graph, length_ == 0 ? SIZE_MAX : most_features)) --length_;

    // Edge contexts take what room is left, so they never shorten the paths.
    const size_t without_contexts = tallies_.size();
    if (tally_edge_contexts(graph, most_features)) return;
    tallies_.truncate(without_contexts);
    tallies_[kNoContexts.key] = kNoContexts;
}

bool PathProfile::tally(const Graph& graph, size_t most_features) {
    tallies_.clear();
    const auto has_room = [&] { return tallies_.size() <= most_features; };
    walker_.walk(graph, length_, [&](std::span<const Node> path, PathHash hash) {
        add(graph, hash, path.front(), path.back());
        return has_room();
    });
    if (length_ == 0 || !has_room()) return has_room();

    const auto hash_of = [&](Node node) { return walker_.label_hash(graph.label(node)); };
    for_each_star_and_edge(
        graph,
        [&](Node node, Label label, uint32_t size) {
            if (has_room()) add(graph, star_hash(hash_of(node), walker_.label_hash(label), size), node, node);
        },
        [&](Node first, Node last, Label label) {
            const uint64_t edge = hash_text(graph.edge_label_text(label));
            if (has_room()) add(graph, labelled_edge_hash(hash_of(first), edge, hash_of(last)), first, last);
        });
    return has_room();
}

bool PathProfile::tally_edge_contexts(const Graph& graph, size_t most_features) {
    if (graph.edge_label_count() == 1 || length_ < 2) return true;
    if (has_two_labels_on_a_pair(graph)) return false;
    edge_hashes_.resize(graph.edge_label_count());
    for (Label label = 1; label < graph.edge_label_count(); ++label) {
        poll_cancel();
        edge_hashes_[label] = hash_text(graph.edge_label_text(label));
    }
    const auto hash_of = [&](Node node) { return walker_.label_hash(graph.label(node)); };
    const auto record = [&](std::span<const Node> path, PathHash hash) {
        add(graph, hash, path.front(), path.back());
        return tallies_.size() <= most_features;
    };
    return for_each_edge_context(
        graph, length_, walker_,
        [&](std::span<const Node> path, std::span<const Label> edges) {
            PathHash hash = PathHash().then(hash_of(path[0]));
            for (size_t step = 0; step < edges.size(); ++step)
                hash = then_edge(hash, edge_hashes_[edges[step]]).then(hash_of(path[step + 1]));
            return record(path, hash);
        },
        [&](std::span<const Node> path, Label edge) {
            return record(path, ring_edge_hash(hash_of(path.front()), edge_hashes_[edge],
                                               hash_of(path.back()), path.size() - 1));
        });
}

inline void PathProfile::add(const Graph& graph, PathHash hash, Node first, Node last) {
    PathTally& tally = tallies_[hash.key()];
    tally.count = path_count(tally.count + 1);
    tally.starts[hash.first_side()] |= start_of(graph, first);
    tally.starts[hash.last_side()] |= start_of(graph, last);
}

}  // namespace gm::paths
