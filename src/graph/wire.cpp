#include "graph/wire.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/utf8.hpp"
#include "graph/builder.hpp"
#include "graph/properties.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

constexpr uint8_t kWireVersion = 1;
constexpr uint8_t kWireVersionWithProperties = 2;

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

void append_columns(std::string& out, const Columns& columns) {
    append_varint(out, columns.size());
    std::string cells;
    for (const Column& column : columns) {
        cells.clear();
        uint32_t count = 0, next = 0;
        column.for_each_code([&](uint32_t element, uint32_t code) {
            const PropertyValue value = column.decode(code);
            ++count;
            append_varint(cells, element - std::exchange(next, element + 1));
            append_fixed(cells, value.kind());
            if (value.is_text()) {
                append_text(cells, value.text());
            } else if (value.kind() == PropertyValue::Kind::Real) {
                append_fixed(cells, value.real());
            } else {
                append_varint(cells, stored::to_zigzag(value.word()));
            }
            if (out.size() + cells.size() > stored::kMaxBytes) stored::too_large();
        });
        append_text(out, column.name());
        append_varint(out, count);
        out += cells;
    }
}

PropertyValue read_value(ByteReader& in) {
    switch (in.fixed<PropertyValue::Kind>()) {
        case PropertyValue::Kind::Boolean:
            return PropertyValue::of_boolean(in.varint() != 0);
        case PropertyValue::Kind::Integer:
            return PropertyValue::of_integer(stored::from_zigzag(in.varint()));
        case PropertyValue::Kind::Real:
            if (const auto real = in.fixed<double>(); std::isfinite(real))
                return PropertyValue::of_real(real);
            in.fail("a number is not finite");
        case PropertyValue::Kind::Text:
            return PropertyValue::of_text(read_name(in));
        default:
            in.fail("a property is of an unknown type");
    }
}

template <class Set>
void read_columns(ByteReader& in, uint64_t elements, Set set) {
    StringTable names;
    for (uint64_t columns = in.varint(); columns > 0; --columns) {
        poll_cancel();
        const std::string_view name = read_name(in);
        if (names.find(name) != StringTable::kAbsent) in.fail("two properties have the same name");
        names.intern(name);
        for (uint64_t left = in.varint(), next = 0; left > 0; --left, ++next) {
            next += in.varint_below(elements - next);
            set(next, name, read_value(in));
        }
    }
}

}  // namespace

std::string graph_to_wire(const Graph& graph) {
    std::string out;
    append_fixed(out, graph.has_properties() ? kWireVersionWithProperties : kWireVersion);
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
    const auto append_edges = [&](const auto& edges) {
        append_varint(out, edges.size());
        for (const Edge& edge : edges) {
            poll_cancel();
            for (const uint32_t number : {edge.source, edge.target, edge.label}) append_varint(out, number);
        }
    };
    if (!graph.has_properties()) {
        append_edges(graph.edges());
        return out;
    }
    const Properties properties(graph);
    append_edges(properties.edges());
    append_columns(out, properties.node_columns());
    append_columns(out, properties.edge_columns());
    return out;
}

Graph graph_from_wire(std::string_view bytes) {
    ByteReader in(bytes, sqlstate::kBadBinary, "binary graph");
    const auto version = in.fixed<uint8_t>();
    if (version != kWireVersion && version != kWireVersionWithProperties) in.fail("unknown format version");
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
    const uint64_t edges = read_count(in);
    for (uint64_t left = edges; left > 0; --left) {
        const Node source = in.varint_below(builder.node_count());
        const Node target = in.varint_below(builder.node_count());
        builder.add_edge(source, target, edge_labels[in.varint_below(edge_labels.size())]);
    }
    if (version == kWireVersionWithProperties) {
        read_columns(in, builder.node_count(), [&](auto... cell) { builder.set_node_property(cell...); });
        read_columns(in, edges, [&](auto... cell) { builder.set_edge_property(cell...); });
    }
    if (!in.done()) in.fail("bytes follow its end");
    return builder.build(flags == 1);
}

}  // namespace gm
