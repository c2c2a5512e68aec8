#include "graph/wire.hpp"

#include <vector>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/utf8.hpp"
#include "graph/builder.hpp"

namespace gm {
namespace {

constexpr uint8_t kWireVersion = 1;

std::string_view read_name(ByteReader& in) {
    const std::string_view name = in.text();
    if (!is_valid_utf8(name)) in.fail("an id or label is not valid UTF-8 text");
    return name;
}

// Each element takes a byte at least, which bounds any honest count.
uint64_t read_count(ByteReader& in) {
    return in.varint_below(in.rest().size());
}

std::vector<OptionalText> read_labels(ByteReader& in) {
    std::vector<OptionalText> labels(1);
    for (uint64_t left = read_count(in); left > 0; --left) {
        poll_cancel();
        labels.emplace_back(read_name(in));
    }
    return labels;
}

}  // namespace

std::string graph_to_wire(const Graph& graph) {
    std::string out;
    append_fixed(out, kWireVersion);
    append_fixed<uint8_t>(out, graph.directed() ? 1 : 0);
    append_varint(out, graph.label_count() - 1);
    for (Label label = 1; label < graph.label_count(); ++label) append_text(out, graph.label_text(label));
    append_varint(out, graph.edge_label_count() - 1);
    for (Label label = 1; label < graph.edge_label_count(); ++label)
        append_text(out, graph.edge_label_text(label));

    append_varint(out, graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        append_text(out, graph.id(node));
        append_varint(out, graph.label(node));
    }
    append_varint(out, graph.edge_count());
    for (const Edge& edge : graph.edges()) {
        poll_cancel();
        for (const uint32_t number : {edge.source, edge.target, edge.label}) append_varint(out, number);
    }
    return out;
}

Graph graph_from_wire(std::string_view bytes) {
    ByteReader in(bytes, sqlstate::kBadBinary, "binary graph");
    if (in.fixed<uint8_t>() != kWireVersion) in.fail("unknown format version");
    const auto flags = in.fixed<uint8_t>();
    if (flags > 1) in.fail("unknown flags");
    const std::vector<OptionalText> labels = read_labels(in);
    const std::vector<OptionalText> edge_labels = read_labels(in);

    GraphBuilder builder;
    for (uint64_t left = read_count(in); left > 0; --left) {
        const std::string_view id = read_name(in);
        if (builder.find_node(id) != kNoNode) in.fail("two nodes have the same id");
        builder.add_node(id, labels[in.varint_below(labels.size())]);
    }
    for (uint64_t left = read_count(in); left > 0; --left) {
        const Node source = in.varint_below(builder.node_count());
        const Node target = in.varint_below(builder.node_count());
        builder.add_edge(source, target, edge_labels[in.varint_below(edge_labels.size())]);
    }
    if (!in.done()) in.fail("bytes follow its end");
    return builder.build(flags == 1);
}

}  // namespace gm
