#include "reshape/parts.hpp"

#include "algorithms/components.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"
#include "graph/properties.hpp"

namespace gm::reshape {
namespace {

// `nodes` is ascending, so a node's number in the builder is its place there.
Graph induced(const Graph& graph, const Properties& properties, std::span<const Node> nodes) {
    GraphBuilder builder;
    for (const Node node : nodes) {
        const Node copy = builder.add_node(graph.id(node), graph.optional_label(node));
        builder.node_properties().copy(copy, properties.node_columns(), node);
    }
    const auto edge_copier = [&](Node from, Node to) {
        return [&, from, to](Strand strand, EdgeNumber edge) {
            const bool backward = strand.direction() == Direction::In;
            const uint32_t copy = builder.add_edge(backward ? to : from, backward ? from : to,
                                                   graph.optional_edge_label(strand.label()));
            builder.edge_properties().copy(copy, properties.edge_columns(), edge);
        };
    };
    for (Node from = 0; from < nodes.size(); ++from) {
        const Node node = nodes[from];
        properties.for_each_loop(node, edge_copier(from, from));
        // Each entry of the shorter list is looked up in the longer, so that a hub at the rim costs little.
        const std::span<const Node> later = nodes.subspan(from + 1);
        for (const Node other : graph.degree(node) < later.size() ? graph.neighbours(node) : later) {
            poll_cancel();
            const auto place = std::ranges::lower_bound(later, other);
            if (place == later.end() || *place != other) continue;
            if (const Node* neighbour = graph.find_neighbour(node, other))
                properties.for_each_edge(node, *neighbour, edge_copier(from, &*place - nodes.data()));
        }
    }
    return builder.build(graph.directed());
}

std::vector<Node> nodes_with_ids(const Graph& graph, std::span<const std::string_view> ids) {
    // find_node() searches once for each label, so with many ids and many labels a table is quicker.
    std::optional<StringTable> table;
    if (ids.size() * graph.label_count() > graph.node_count() * size_t{2}) table = graph.id_table();
    std::vector<Node> nodes;
    for (const std::string_view id : ids) {
        poll_cancel();
        nodes.push_back(table ? table->find(id) : graph.find_node(id));
        if (nodes.back() != kNoNode) continue;
        throw Error(sqlstate::kInvalidParameter, "the graph has no node with the id " + in_quotes(id),
                    "graph_nodes() lists its ids. A label is not an id.");
    }
    return nodes;
}

}  // namespace

Graph region(const Graph& graph, const Properties& properties, std::span<const std::string_view> ids,
             uint32_t hops) {
    std::vector<bool> is_reached(graph.node_count());
    std::vector<Node> reached;
    const auto reach = [&](Node node) {
        if (!is_reached[node]) reached.push_back(node);
        is_reached[node] = true;
    };
    std::ranges::for_each(nodes_with_ids(graph, ids), reach);
    for (size_t next = 0; hops > 0 && next < reached.size(); --hops) {
        for (const size_t level_end = reached.size(); next < level_end; ++next) {
            poll_cancel();
            std::ranges::for_each(graph.neighbours(reached[next]), reach);
        }
    }
    cancellable_sort(reached);
    return induced(graph, properties, reached);
}

void for_each_component(const Graph& graph, const std::function<void(const Graph&)>& visit) {
    const Components found(graph);
    // The components are numbered in the order of their least ids.
    std::vector<uint32_t> number_of_root(graph.node_count(), kNoNode);
    std::vector<uint32_t> order;
    for (const Node node : graph.nodes_by_id()) {
        uint32_t& number = number_of_root[found.roots[node]];
        if (number == kNoNode) order.push_back(number = order.size());
    }
    std::vector<std::vector<Node>> members(found.count);
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        members[number_of_root[found.roots[node]]].push_back(node);
    }
    cancellable_sort(order, [&](uint32_t a, uint32_t b) {
        return std::pair(members[b].size(), a) < std::pair(members[a].size(), b);
    });

    const Properties properties(graph);
    for (const uint32_t number : order) visit(induced(graph, properties, members[number]));
}

}  // namespace gm::reshape
