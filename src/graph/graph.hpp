// A labelled graph, read straight from its stored bytes.
//
// Nodes are numbered in order of label and then id. So the nodes with one label are a range of numbers,
// each adjacency list is grouped by label, and equal graphs have equal bytes.
//
// To an algorithm every graph looks simple and undirected: neighbours() lists each other adjacent node once.
// Direction, edge labels and parallel edges live in the *bundle* that joins a pair, and a node's loops are
// a bundle too. Pairing (pairing.hpp) says how a query's bundle fits a target's.
//
// All of this is the topology, in which edges that differ only in their properties are one. Properties
// (properties.hpp) reads the rest.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"

namespace gm {

using Node = uint32_t;
using Label = uint32_t;   // numbered from 1 in byte order, apart for nodes and edges, within one graph
using Bundle = uint32_t;  // numbered within one graph
using OptionalText = std::optional<std::string_view>;

inline constexpr Node kNoNode = UINT32_MAX;
inline constexpr Label kNoLabel = 0;
inline constexpr Bundle kNoEdges = 0;

// For each query node, its partner in the target or kNoNode.
using Mapping = std::vector<Node>;

// Loops, and the edges of an undirected graph, have no direction.
enum class Direction : uint8_t { None, Out, In };

// One edge of a bundle, as seen from the node that the bundle was asked of. Sorted by label, then direction.
struct Strand {
    uint32_t code;

    static Strand of(Label label, Direction direction) {
        return {label << 2U | static_cast<uint32_t>(direction)};
    }
    Label label() const { return code >> 2U; }
    Direction direction() const { return static_cast<Direction>(code & 3U); }
};

struct Edge {
    Node source;
    Node target;
    Label label;

    bool operator==(const Edge&) const = default;
};

struct NodeRange {
    Node first;
    Node last;  // one past the end

    uint32_t size() const { return last - first; }
    bool contains(Node node) const { return node - first < last - first; }
};

class Graph {
public:
    Graph();  // the empty graph
    Graph(Graph&&) noexcept = default;
    Graph& operator=(Graph&&) noexcept = default;

    static Graph copy_of(std::string_view bytes);

    // Becomes the graph in `whole`, which must outlive that use. Reopening one object allocates nothing.
    // Raises an error if the bytes are damaged.
    void open(std::string_view whole);

    std::string_view bytes() const { return bytes_; }
    // The bytes of the same graph without its properties.
    std::string_view topology_bytes() const { return topology_; }
    bool has_properties() const { return topology_.size() != bytes_.size(); }
    bool operator==(const Graph& other) const { return bytes_ == other.bytes_; }

    uint32_t node_count() const { return nodes_; }
    uint32_t edge_count() const { return edges_; }
    bool directed() const { return directed_; }  // never true of a graph without edges
    bool has_loops() const { return loops_ != nullptr; }
    bool has_parallel_edges() const { return parallel_edges_; }  // opposite arcs count
    uint32_t pair_count() const { return starts_[nodes_] / 2; }  // of distinct adjacent nodes

    // Adjacency, whatever the direction: ascending, distinct, and without the node itself.
    uint32_t degree(Node node) const { return starts_[node + 1] - starts_[node]; }
    std::span<const Node> neighbours(Node node) const { return {neighbours_ + starts_[node], degree(node)}; }
    std::span<const Node> neighbours_in(Node node, NodeRange range) const;
    bool adjacent(Node a, Node b) const { return find_neighbour(a, b) != nullptr; }
    // The place of `wanted` in neighbours(node), or null.
    const Node* find_neighbour(Node node, Node wanted) const {
        const std::span<const Node> all = neighbours(node);
        const Node* at = first_not_below(all, wanted);
        return at != all.data() + all.size() && *at == wanted ? at : nullptr;
    }

    // std::lower_bound without branches on the data, which would be mispredicted half the time.
    static const Node* first_not_below(std::span<const Node> nodes, Node wanted) {
        if (nodes.empty()) return nodes.data();
        const Node* at = nodes.data();
        for (size_t count = nodes.size(), half = count / 2; half > 0; count -= half, half = count / 2) {
            at += at[half - 1] < wanted ? half : 0;
        }
        return at + (*at < wanted ? 1 : 0);
    }

    // The bundle to a neighbour, which must be a reference into neighbours() or neighbours_in().
    Bundle link(const Node& neighbour) const {
        return links_ != nullptr ? links_[&neighbour - neighbours_] : 1;
    }
    // The place of such a neighbour among all adjacency lists together.
    uint32_t entry(const Node& neighbour) const { return &neighbour - neighbours_; }
    Bundle link_between(Node from, Node to) const {
        const Node* entry = find_neighbour(from, to);
        return entry != nullptr ? link(*entry) : kNoEdges;
    }
    Bundle loops(Node node) const { return loops_ != nullptr ? loops_[node] : kNoEdges; }
    bool is_isolated(Node node) const { return degree(node) == 0 && loops(node) == kNoEdges; }
    uint32_t bundle_count() const { return bundles_; }  // counting kNoEdges
    std::span<const Strand> strands(Bundle bundle) const {
        return {strands_ + bundle_starts_[bundle], strands_ + bundle_starts_[bundle + 1]};
    }
    // The edges from one node to another, or its loops if the two are the same.
    std::span<const Strand> strands_between(Node from, Node to) const {
        return strands(from == to ? loops(from) : link_between(from, to));
    }
    // Whether a walk that respects direction can leave along the bundle.
    bool leads_out(Bundle bundle) const;

    // Each edge once. In an undirected graph, source <= target.
    std::vector<Edge> edges() const;

    Label label(Node node) const { return node_labels_[node]; }
    uint32_t label_count() const { return labels_; }  // counting kNoLabel, whose range may be empty
    NodeRange nodes_with(Label label) const { return {label_starts_[label], label_starts_[label + 1]}; }
    std::string_view label_text(Label label) const { return text_at(label); }  // empty for kNoLabel
    OptionalText optional_label(Node node) const;

    uint32_t edge_label_count() const { return edge_labels_; }  // counting kNoLabel
    std::string_view edge_label_text(Label label) const { return text_at(labels_ + label); }
    OptionalText optional_edge_label(Label label) const;
    std::optional<Label> find_edge_label(std::string_view text) const;

    std::string id(Node node) const;
    // The same without allocating. The text may lie in `digits`.
    using Digits = std::array<char, 10>;
    std::string_view id(Node node, Digits& digits) const {
        if (numeric_ids_ == nullptr) return id_text(node);
        return {digits.data(), std::to_chars(digits.begin(), digits.end(), numeric_ids_[node]).ptr};
    }
    Node find_node(std::string_view id) const;  // kNoNode if there is none

    StringTable id_table() const;  // for many look-ups: it numbers each id as its node
    // The order to show nodes in: shorter ids first and then by bytes, so that 2 comes before 10.
    bool id_less(Node a, Node b) const;
    std::vector<Node> nodes_by_id() const;
    // The edges in that order. An undirected edge starts at its lesser id.
    std::vector<Edge> edges_by_id() const;

private:
    std::string_view text_at(size_t number) const {
        return {text_ + text_starts_[number], text_starts_[number + 1] - text_starts_[number]};
    }
    std::string_view id_text(Node node) const { return text_at(size_t{labels_} + edge_labels_ + node); }
    const uint32_t* widen(const char* block, size_t count, unsigned width);

    std::string_view bytes_, topology_;
    std::vector<char> owned_;
    std::vector<uint32_t> widened_;

    uint32_t nodes_ = 0, edges_ = 0, labels_ = 0, edge_labels_ = 0, bundles_ = 0;
    bool directed_ = false, parallel_edges_ = false;
    const uint32_t* starts_ = nullptr;
    const Node* neighbours_ = nullptr;
    const Node* label_starts_ = nullptr;
    const Label* node_labels_ = nullptr;
    const Bundle* links_ = nullptr;
    const Bundle* loops_ = nullptr;
    const uint32_t* bundle_starts_ = nullptr;
    const Strand* strands_ = nullptr;
    const uint32_t* text_starts_ = nullptr;
    const uint32_t* numeric_ids_ = nullptr;
    const char* text_ = nullptr;
};

inline std::span<const Node> Graph::neighbours_in(Node node, NodeRange range) const {
    const std::span<const Node> all = neighbours(node);
    const Node* first = first_not_below(all, range.first);
    return {first, first_not_below(all, range.last)};
}

// The number that `id` spells, if it is a decimal without sign or leading zero that fits 32 bits.
std::optional<uint32_t> numeric_id(std::string_view id);

inline bool id_text_less(std::string_view a, std::string_view b) {
    return a.size() != b.size() ? a.size() < b.size() : a < b;
}

}  // namespace gm
