#include "query/query_part.hpp"

#include <string>

#include "base/cancel.hpp"
#include "graph/builder.hpp"

namespace gm {
namespace {

// Each node's id is its number in the whole.
Graph graph_of_part(const Graph& form, std::span<const Edge> edges, std::span<const Node> more_nodes) {
    GraphBuilder builder;
    const auto add = [&](Node node) {
        poll_cancel();
        return builder.add_node(std::to_string(node), form.optional_label(node));
    };
    for (const Node node : more_nodes) add(node);
    for (const Edge& edge : edges) {
        const Node source = add(edge.source);
        builder.add_edge(source, add(edge.target), form.optional_edge_label(edge.label));
    }
    return builder.build(form.directed());
}

Node number_in_whole(const Graph& part, Node node) {
    return std::stoul(part.id(node));
}

// Sharing a group is not transitive, so each pair of labels that match gets a group of its own.
Query query_of_part(const Query& whole, Graph part) {
    std::vector<GroupMember> pairs;
    for (Label label = 1; label < part.label_count(); ++label) {
        const Label in_whole = whole.graph().label(number_in_whole(part, part.nodes_with(label).first));
        for (const std::string_view text : whole.accepted_texts(in_whole).subspan(1)) {
            poll_cancel();
            const std::string group = std::to_string(pairs.size());
            pairs.push_back({std::string(part.label_text(label)), group});
            pairs.push_back({std::string(text), group});
        }
    }
    return Query(std::move(part), true, pairs);
}

}  // namespace

QueryPart::QueryPart(const Query& whole, const Graph& form, std::span<const Edge> edges,
                     std::span<const Node> more_nodes)
    : query(query_of_part(whole, graph_of_part(form, edges, more_nodes))) {
    for (Node node = 0; node < query.graph().node_count(); ++node) {
        poll_cancel();
        nodes.push_back(number_in_whole(query.graph(), node));
    }
}

}  // namespace gm
