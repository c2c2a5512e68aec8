#include "graph/builder.hpp"

#include <cstring>
#include <numeric>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/hash.hpp"
#include "graph/properties.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

static_assert(StringTable::kAbsent == kNoNode);

using stored::intern_checked;
using stored::kMaxElements;
using stored::too_large;

Label intern_label(StringTable& table, OptionalText label) {
    return label ? intern_checked(table, *label, "label") + 1 : kNoLabel;
}

}  // namespace

Node GraphBuilder::add_node(std::string_view id, OptionalText label) {
    poll_cancel();
    const Node node = intern_checked(ids_, id, "node id");
    if (node == node_labels_.size()) node_labels_.push_back(kNoLabel);
    set_label(node, label);
    return node;
}

void GraphBuilder::set_label(Node node, OptionalText label) {
    if (!label) return;
    if (has_label(node) && labels_[node_labels_[node] - 1] != *label) {
        throw Error(sqlstate::kInvalidParameter,
                    "node " + in_quotes(ids_[node]) + " has two labels, " +
                        in_quotes(labels_[node_labels_[node] - 1]) + " and " + in_quotes(*label),
                    "A node has at most one label. Give different nodes different ids.");
    }
    node_labels_[node] = intern_label(labels_, label);
}

uint32_t GraphBuilder::add_edge(Node source, Node target, OptionalText label) {
    poll_cancel();
    if (edges_.size() >= kMaxElements) too_large();
    edges_.push_back({{source, target, intern_label(edge_labels_, label)}, false});
    return edges_.size() - 1;
}

uint32_t GraphBuilder::add_two_way_edge(Node a, Node b, OptionalText label) {
    const uint32_t edge = add_edge(a, b, label);
    edges_[edge].two_way = true;
    return edge;
}

class GraphBuilder::Encoder {
public:
    Encoder(const GraphBuilder& input, bool directed)
        : in_(input), directed_(directed && !input.edges_.empty()) {}

    std::string run() {
        label_number_ = add_label_texts(in_.labels_);
        edge_label_number_ = add_label_texts(in_.edge_labels_);
        order_nodes();
        add_ids();
        sort_ends();
        bundle_ends();
        std::string bytes = write();
        if (in_.node_properties_.cells.empty() && in_.edge_properties_.cells.empty()) return bytes;
        Graph topology;
        topology.open(bytes);
        return encode_with_properties(topology, in_.node_properties_, number_, in_.edge_properties_,
                                      placed_edges());
    }

private:
    // None if no edge has a property.
    std::vector<PlacedEdge> placed_edges() const {
        std::vector<PlacedEdge> placed;
        if (in_.edge_properties_.cells.empty()) return placed;
        placed.reserve(in_.edges_.size());
        for (uint32_t given = 0; given < in_.edges_.size(); ++given) {
            poll_cancel();
            const auto& [edge, two_way] = in_.edges_[given];
            const Label label = edge_label_number_[edge.label];
            placed.push_back({{number_[edge.source], number_[edge.target], label}, given});
            if (two_way && directed_)
                placed.push_back({{number_[edge.target], number_[edge.source], label}, given});
        }
        return placed;
    }

    // Sorts the labels into the text, and returns the final number of each.
    std::vector<Label> add_label_texts(const StringTable& table) {
        std::vector<uint32_t> order(table.size());
        std::iota(order.begin(), order.end(), 0);
        cancellable_sort(order, [&](uint32_t a, uint32_t b) { return table[a] < table[b]; });
        std::vector<Label> number(table.size() + 1, kNoLabel);
        add_text({});
        for (uint32_t i = 0; i < order.size(); ++i) {
            number[order[i] + 1] = i + 1;
            add_text(table[order[i]]);
        }
        return number;
    }

    void add_text(std::string_view text) {
        poll_cancel();
        text_ += text;
        if (text_.size() > stored::kMaxBytes) too_large();
        text_starts_.push_back(text_.size());
    }

    void order_nodes() {
        const auto label_of = [&](Node node) { return label_number_[in_.node_labels_[node]]; };
        order_.resize(in_.node_count());
        std::iota(order_.begin(), order_.end(), 0);
        cancellable_sort(order_, [&](Node a, Node b) {
            return label_of(a) != label_of(b) ? label_of(a) < label_of(b)
                                              : id_text_less(in_.id(a), in_.id(b));
        });
        number_.resize(order_.size());
        label_starts_.assign(label_number_.size() + 1, 0);
        for (Node node = 0; node < order_.size(); ++node) {
            poll_cancel();
            number_[order_[node]] = node;
            node_labels_.push_back(label_of(order_[node]));
            ++label_starts_[node_labels_.back() + 1];
        }
        std::partial_sum(label_starts_.begin(), label_starts_.end(), label_starts_.begin());
    }

    // Ids follow the labels in text_starts_, as numbers or as the ends of their texts.
    void add_ids() {
        const bool numeric = std::all_of(order_.begin(), order_.end(), [&](Node node) {
            poll_cancel();
            return numeric_id(in_.id(node)).has_value();
        });
        if (numeric) flags_ |= stored::kNumericIds;
        for (const Node node : order_) {
            poll_cancel();
            if (numeric) {
                text_starts_.push_back(*numeric_id(in_.id(node)));
            } else {
                add_text(in_.id(node));
            }
        }
    }

    // Calls visit(node, other node, strand) for each end of each edge. A loop has one end.
    template <class Visit>
    void for_each_end(Visit visit) const {
        for (const auto& [edge, two_way] : in_.edges_) {
            poll_cancel();
            const Node a = number_[edge.source];
            const Node b = number_[edge.target];
            const auto strand = [label = edge_label_number_[edge.label]](Direction direction) {
                return Strand::of(label, direction);
            };
            if (a == b || !directed_) {
                visit(a, b, strand(Direction::None));
                if (a != b) visit(b, a, strand(Direction::None));
                continue;
            }
            visit(a, b, strand(Direction::Out));
            visit(b, a, strand(Direction::In));
            if (two_way) {
                visit(b, a, strand(Direction::Out));
                visit(a, b, strand(Direction::In));
            }
        }
    }

    void sort_ends() {
        end_starts_.assign(order_.size() + 2, 0);
        for_each_end([&](Node node, Node, Strand) { ++end_starts_[node + 2]; });
        std::partial_sum(end_starts_.begin(), end_starts_.end(), end_starts_.begin());
        ends_.resize(end_starts_.back());
        for_each_end([&](Node node, Node other, Strand strand) {
            ends_[end_starts_[node + 1]++] = uint64_t{other} << 32U | strand.code;
        });
        for (Node node = 0; node < order_.size(); ++node) cancellable_sort(ends_of(node));
    }

    std::span<uint64_t> ends_of(Node node) {
        return {ends_.data() + end_starts_[node], ends_.data() + end_starts_[node + 1]};
    }

    void bundle_ends() {
        bundles_.intern({});
        std::vector<uint32_t> codes;
        for (Node node = 0; node < order_.size(); ++node) {
            const std::span<const uint64_t> ends = ends_of(node);
            loops_.push_back(kNoEdges);
            for (size_t at = 0; at < ends.size();) {
                poll_cancel();
                const auto other = static_cast<Node>(ends[at] >> 32U);
                for (codes.clear(); at < ends.size() && ends[at] >> 32U == other; ++at) {
                    if (at == 0 || ends[at] != ends[at - 1]) codes.push_back(static_cast<uint32_t>(ends[at]));
                }
                add_bundle(node, other, codes);
            }
            starts_.push_back(neighbours_.size());
        }
    }

    void add_bundle(Node node, Node other, const std::vector<uint32_t>& codes) {
        const Bundle bundle =
            bundles_.intern({reinterpret_cast<const char*>(codes.data()), codes.size() * 4});
        if (bundle + 1 == bundle_starts_.size()) {
            strands_.insert(strands_.end(), codes.begin(), codes.end());
            bundle_starts_.push_back(strands_.size());
        }
        if (node <= other) edge_count_ += codes.size();
        if (codes.size() > 1) flags_ |= stored::kHasParallelEdges;
        if (node == other) {
            flags_ |= stored::kHasLoops;
            loops_.back() = bundle;
            return;
        }
        if (bundle != 1) flags_ |= stored::kHasLinks;
        neighbours_.push_back(other);
        links_.push_back(bundle);
    }

    std::string write() {
        if ((flags_ & stored::kHasLinks) == 0) links_.clear();
        if ((flags_ & stored::kHasLoops) == 0) loops_.clear();
        const auto sections = {&starts_, &neighbours_,    &label_starts_, &node_labels_, &links_,
                               &loops_,  &bundle_starts_, &strands_,      &text_starts_};
        uint32_t all_bits = 0;
        for (const auto* section : sections) {
            for (const uint32_t word : *section) all_bits |= word;
        }

        stored::Header header{};
        header.version = stored::kVersion;
        header.flags = flags_ | (directed_ ? stored::kDirected : 0);
        header.width = all_bits <= UINT8_MAX ? 1 : all_bits <= UINT16_MAX ? 2 : 4;
        header.nodes = order_.size();
        header.edges = edge_count_;
        header.neighbours = neighbours_.size();
        header.labels = label_number_.size();
        header.edge_labels = edge_label_number_.size();
        header.bundles = bundles_.size();
        header.strands = strands_.size();
        const size_t size = sizeof header + stored::Sections(header).end * header.width + text_.size();
        if (size > stored::kMaxBytes) too_large();

        // Each word is written whole and the next overwrites its high bytes, hence the spare room.
        std::string out(size + sizeof(uint32_t), '\0');
        char* at = out.data() + sizeof header;
        for (const auto* section : sections) {
            poll_cancel();
            for (const uint32_t word : *section) {
                std::memcpy(at, &word, sizeof word);
                at += header.width;
            }
        }
        text_.copy(at, text_.size());
        out.resize(size);
        std::memcpy(out.data(), &header, sizeof header);
        header.checksum = checksum(std::string_view(out).substr(stored::kChecksumFrom));
        std::memcpy(out.data(), &header, sizeof header);
        return out;
    }

    const GraphBuilder& in_;
    const bool directed_;
    uint8_t flags_ = 0;
    uint32_t edge_count_ = 0;
    std::vector<Label> label_number_, edge_label_number_;
    std::vector<Node> order_;   // final number to given number
    std::vector<Node> number_;  // and back
    std::vector<uint64_t> ends_;
    std::vector<uint32_t> end_starts_;
    StringTable bundles_;

    std::vector<uint32_t> starts_ = {0}, neighbours_, label_starts_, node_labels_, links_, loops_;
    std::vector<uint32_t> bundle_starts_ = {0, 0}, strands_, text_starts_ = {0};
    std::string text_;
};

std::string GraphBuilder::encode(bool directed) const {
    return Encoder(*this, directed).run();
}

namespace {

template <class KeepsNode, class KeepsEdge>
Graph copy_part(const Graph& graph, Keeping keeping, const KeepsNode& keeps_node,
                const KeepsEdge& keeps_edge) {
    GraphBuilder builder;
    Graph topology;
    if (!keeping.properties) topology.open(graph.topology_bytes());
    const Properties properties(keeping.properties ? graph : topology);
    std::vector<Node> numbers(graph.node_count(), kNoNode);
    for (Node node = 0; node < graph.node_count(); ++node) {
        if (!keeps_node(node)) continue;
        numbers[node] =
            builder.add_node(graph.id(node), keeping.node_labels ? graph.optional_label(node) : std::nullopt);
        builder.node_properties().copy(numbers[node], properties.node_columns(), node);
    }
    for (const NumberedEdge& edge : properties.edges()) {
        if (numbers[edge.source] == kNoNode || numbers[edge.target] == kNoNode || !keeps_edge(edge)) continue;
        const uint32_t number =
            builder.add_edge(numbers[edge.source], numbers[edge.target],
                             keeping.edge_labels ? graph.optional_edge_label(edge.label) : std::nullopt);
        builder.edge_properties().copy(number, properties.edge_columns(), edge.number);
    }
    return builder.build(keeping.direction && graph.directed());
}

}  // namespace

Graph reduced(const Graph& graph, Keeping keeping) {
    const auto all = [](const auto&) { return true; };
    return copy_part(graph, keeping, all, all);
}

Graph subgraph(const Graph& graph, const std::function<bool(Node)>& keeps_node,
               const std::function<bool(const Edge&)>& keeps_edge) {
    return copy_part(graph, {.properties = true}, keeps_node, keeps_edge);
}

Graph without_direction(const Graph& graph) {
    return graph.directed() ? reduced(graph, {.direction = false}) : Graph::copy_of(graph.topology_bytes());
}

}  // namespace gm
