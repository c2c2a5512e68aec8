// The only way to make a graph. It checks its input and puts it in canonical form.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "graph/graph.hpp"
#include "graph/property_encoder.hpp"

namespace gm {

// Nodes are numbered here in the order of their arrival. The finished graph numbers them anew.
class GraphBuilder {
public:
    // Adds the node unless its id is known. A node may get its label late, but not two different ones.
    Node add_node(std::string_view id, OptionalText label = {});
    void set_label(Node node, OptionalText label);
    Node find_node(std::string_view id) const { return ids_.find(id); }  // kNoNode if there is none
    uint32_t node_count() const { return ids_.size(); }
    std::string_view id(Node node) const { return ids_[node]; }
    const StringTable& id_table() const { return ids_; }
    bool has_label(Node node) const { return node_labels_[node] != kNoLabel; }

    // An edge, or in a directed graph one arc. Exact repeats, properties and all, count once.
    // Returns the number to give set_edge_property().
    uint32_t add_edge(Node source, Node target, OptionalText label = {});
    // An edge, or in a directed graph an arc each way.
    uint32_t add_two_way_edge(Node a, Node b, OptionalText label = {});

    size_t given_edge_count() const { return edges_.size(); }  // with the repeats

    // A missing value sets nothing. Two different values for one property are an error, when the graph is
    // built.
    void set_node_property(Node node, std::string_view name, const PropertyValue& value) {
        node_properties_.add(node, name, value);
    }
    void set_edge_property(uint32_t edge, std::string_view name, const PropertyValue& value) {
        edge_properties_.add(edge, name, value);
    }
    GivenProperties& node_properties() { return node_properties_; }
    GivenProperties& edge_properties() { return edge_properties_; }

    Graph build(bool directed) const { return Graph::copy_of(encode(directed)); }
    std::string encode(bool directed) const;

private:
    class Encoder;

    struct GivenEdge {
        Edge edge;
        bool two_way;
    };

    // Until encoding, a label is its number in the table plus one.
    StringTable ids_;
    StringTable labels_;
    StringTable edge_labels_;
    std::vector<Label> node_labels_;
    std::vector<GivenEdge> edges_;
    GivenProperties node_properties_, edge_properties_;
};

struct Keeping {
    bool node_labels = true;
    bool edge_labels = true;
    bool direction = true;
    bool properties = false;
};

// The graph without what is not kept. Edges that then look the same become one.
Graph reduced(const Graph& graph, Keeping keeping);

// The nodes that are kept, and those of the edges among them that are, with their ids and properties.
Graph subgraph(const Graph& graph, const std::function<bool(Node)>& keeps_node,
               const std::function<bool(const Edge&)>& keeps_edge);

// The same graph without direction or properties. Opposite arcs with one label become one edge. Node and
// label numbers stay as they are.
Graph without_direction(const Graph& graph);

}  // namespace gm
