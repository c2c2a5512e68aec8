#include "graph/graph.hpp"

#include <charconv>
#include <numeric>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/hash.hpp"
#include "graph/builder.hpp"
#include "graph/properties.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

using stored::damaged;
using stored::partition_point;

template <class Narrow>
void copy_widening(const char* __restrict from, size_t count, uint32_t* __restrict to) {
    for (size_t i = 0; i < count; ++i) to[i] = load<Narrow>(from + i * sizeof(Narrow));
}

}  // namespace

Graph::Graph() {
    static const std::string empty = GraphBuilder().encode(false);
    open(empty);
}

Graph Graph::copy_of(std::string_view bytes) {
    Graph graph;
    graph.owned_.assign(bytes.begin(), bytes.end());
    graph.open({graph.owned_.data(), graph.owned_.size()});
    return graph;
}

// Only the builder makes these bytes, so a checksum that holds vouches for everything in them.
void Graph::open(std::string_view whole) {
    std::string_view bytes = whole;
    if (whole.size() >= sizeof(stored::Wrapper) && whole[0] == stored::kVersionWithProperties)
        bytes = whole.substr(sizeof(stored::Wrapper), load<stored::Wrapper>(whole.data()).topology_size);
    if (bytes.size() < sizeof(stored::Header)) damaged("it is too short");
    const auto header = load<stored::Header>(bytes.data());
    if (header.version != stored::kVersion)
        damaged("unknown format version " + std::to_string(header.version));
    if (header.checksum != checksum(bytes.substr(stored::kChecksumFrom))) damaged("its checksum is wrong");
    const stored::Sections at(header);
    const size_t text_from = sizeof header + at.end * header.width;
    if (text_from > bytes.size()) damaged("it is too short");

    const uint32_t* words = widen(bytes.data() + sizeof header, at.end, header.width);
    const auto if_flag = [&](stored::Flag flag, size_t section) {
        return (header.flags & flag) != 0 ? words + section : nullptr;
    };
    bytes_ = whole;
    topology_ = bytes;
    nodes_ = header.nodes;
    edges_ = header.edges;
    labels_ = header.labels;
    edge_labels_ = header.edge_labels;
    bundles_ = header.bundles;
    directed_ = (header.flags & stored::kDirected) != 0;
    parallel_edges_ = (header.flags & stored::kHasParallelEdges) != 0;
    starts_ = words;
    neighbours_ = words + nodes_ + 1;
    label_starts_ = words + at.label_starts;
    node_labels_ = words + at.node_labels;
    links_ = if_flag(stored::kHasLinks, at.links);
    loops_ = if_flag(stored::kHasLoops, at.loops);
    bundle_starts_ = words + at.bundle_starts;
    strands_ = reinterpret_cast<const Strand*>(words + at.strands);
    text_starts_ = words + at.text_starts;
    numeric_ids_ = if_flag(stored::kNumericIds, at.ids + 1);
    text_ = bytes.data() + text_from;
}

// Small graphs are stored in narrow integers, so that they stay out of TOAST and in the cache.
// Widening them here lets every algorithm be written once. Large graphs are used where they lie.
const uint32_t* Graph::widen(const char* block, size_t count, unsigned width) {
    if (width == 4 && reinterpret_cast<uintptr_t>(block) % 4 == 0)
        return reinterpret_cast<const uint32_t*>(block);
    if (widened_.size() < count) widened_.resize(count);
    if (width == 1) {
        copy_widening<uint8_t>(block, count, widened_.data());
    } else if (width == 2) {
        copy_widening<uint16_t>(block, count, widened_.data());
    } else {
        copy_widening<uint32_t>(block, count, widened_.data());
    }
    return widened_.data();
}

bool Graph::leads_out(Bundle bundle) const {
    const auto all = strands(bundle);
    return std::any_of(all.begin(), all.end(), [](Strand s) { return s.direction() != Direction::In; });
}

std::vector<Edge> Graph::edges() const {
    std::vector<Edge> all;
    all.reserve(edges_);
    for (Node node = 0; node < nodes_; ++node) {
        poll_cancel();
        for (const Strand strand : strands(loops(node))) all.push_back({node, node, strand.label()});
        for (const Node& other : neighbours(node)) {
            for (const Strand strand : strands(link(other))) {
                if (directed_ ? strand.direction() == Direction::Out : node < other) {
                    all.push_back({node, other, strand.label()});
                }
            }
        }
    }
    return all;
}

OptionalText Graph::optional_label(Node node) const {
    return label(node) == kNoLabel ? OptionalText() : label_text(label(node));
}

OptionalText Graph::optional_edge_label(Label label) const {
    return label == kNoLabel ? OptionalText() : edge_label_text(label);
}

std::optional<Label> Graph::find_edge_label(std::string_view text) const {
    const Label label =
        partition_point(1, edge_labels_, [&](Label each) { return edge_label_text(each) < text; });
    if (label < edge_labels_ && edge_label_text(label) == text) return label;
    return std::nullopt;
}

std::string Graph::id(Node node) const {
    Digits digits;
    return std::string(id(node, digits));
}

Node Graph::find_node(std::string_view wanted) const {
    for (Label label = 0; label < labels_; ++label) {
        poll_cancel();
        const NodeRange range = nodes_with(label);
        const Node node = partition_point(range.first, range.last,
                                          [&](Node each) { return id_text_less(id(each), wanted); });
        if (node < range.last && id(node) == wanted) return node;
    }
    return kNoNode;
}

StringTable Graph::id_table() const {
    StringTable ids;
    for (Node node = 0; node < nodes_; ++node) {
        poll_cancel();
        ids.intern(id(node));
    }
    return ids;
}

bool Graph::id_less(Node a, Node b) const {
    return numeric_ids_ != nullptr ? numeric_ids_[a] < numeric_ids_[b] : id_text_less(id_text(a), id_text(b));
}

std::vector<Node> Graph::nodes_by_id() const {
    std::vector<Node> order(nodes_);
    std::iota(order.begin(), order.end(), 0);
    cancellable_sort(order, [&](Node a, Node b) { return id_less(a, b); });
    return order;
}

std::vector<Edge> Graph::edges_by_id() const {
    std::vector<Edge> all;
    all.reserve(edges_);
    for (const Edge& edge : Properties(*this).edges_by_id()) {
        if (all.empty() || all.back() != edge) all.push_back(edge);
    }
    return all;
}

std::optional<uint32_t> numeric_id(std::string_view id) {
    uint32_t number = 0;
    const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), number);
    if (error != std::errc() || end != id.data() + id.size() || (id[0] == '0' && id.size() > 1)) {
        return std::nullopt;
    }
    return number;
}

}  // namespace gm
