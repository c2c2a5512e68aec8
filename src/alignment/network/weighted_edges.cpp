#include "alignment/network/weighted_edges.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/properties.hpp"

namespace gm::alignment {
namespace {

// Sums of weights stay finite with room to spare.
constexpr double kGreatestWeight = 1e100;

[[noreturn]] void bad_weight(const Graph& graph, Node source, Node target, const PropertyValue& value,
                             std::string_view property, std::string_view name) {
    const std::string edge = "the edge from " + in_quotes(graph.id(source)) + " to " +
                             in_quotes(graph.id(target)) + " in graph " + std::string(name);
    if (value.is_missing()) {
        throw Error(
            sqlstate::kNullValue, edge + " has no property " + in_quotes(property),
            "Give every edge its weight, or leave the argument weight out. Readers keep properties only "
            "when asked to.");
    }
    throw Error(sqlstate::kInvalidParameter, "weight " + in_quotes(property) + " of " + edge +
                                                 " must be a number from 0 to 1e100, not " +
                                                 json_text(value));
}

void sort_bundle(std::vector<WeightedEdge>& bundle) {
    cancellable_sort(bundle, [](const WeightedEdge& x, const WeightedEdge& y) {
        return x.strand.code != y.strand.code ? x.strand.code < y.strand.code : x.weight > y.weight;
    });
}

}  // namespace

WeightedEdges::WeightedEdges(const Graph& graph, bool use_direction, OptionalText weight,
                             std::string_view name)
    : graph_(graph) {
    const Properties properties(graph);
    const Column& column = properties.edge_column(weight.value_or(""));
    std::vector<WeightedEdge> bundle;
    const auto collect = [&](Node node, Node other) {
        return [&, node, other](Strand strand, EdgeNumber edge) {
            poll_cancel();
            const PropertyValue value = weight ? column[edge] : PropertyValue::of_integer(1);
            if (!value.is_number() || value.real() < 0 || value.real() > kGreatestWeight) {
                const bool inward = strand.direction() == Direction::In;
                bad_weight(graph, inward ? other : node, inward ? node : other, value, weight.value_or(""),
                           name);
            }
            bundle.push_back({strand, value.real()});
        };
    };
    for (Node node = 0; node < graph.node_count(); ++node) {
        for (const Node& other : graph.neighbours(node)) {
            properties.for_each_edge(node, other, collect(node, other));
            add_bundle(bundle, use_direction, node < other);
        }
    }
    for (Node node = 0; node < graph.node_count() && graph.has_loops(); ++node) {
        properties.for_each_loop(node, collect(node, node));
        add_bundle(bundle, use_direction, true);
    }
}

// Where several arcs run each way, the heaviest two become one edge, then the next two, and so on.
void WeightedEdges::add_bundle(std::vector<WeightedEdge>& bundle, bool use_direction, bool is_counted) {
    sort_bundle(bundle);
    const size_t first = edges_.size();
    size_t outward = first;  // the next arc out that an arc in could join
    for (const WeightedEdge& edge : bundle) {
        const Strand strand = use_direction ? edge.strand : Strand::of(edge.strand.label(), Direction::None);
        while (outward < edges_.size() && edges_[outward].strand.label() != strand.label()) ++outward;
        if (!use_direction && edge.strand.direction() == Direction::In && outward < edges_.size()) {
            dropped_a_weight_ |= edges_[outward].weight != edge.weight;
            edges_[outward].weight = std::max(edges_[outward].weight, edge.weight);
            ++outward;
            continue;
        }
        edges_.push_back({strand, edge.weight});
        if (edge.strand.direction() == Direction::In) outward = edges_.size();
    }
    bundle.clear();
    starts_.push_back(edges_.size());
    if (!is_counted) return;
    count_ += edges_.size() - first;
    for (const WeightedEdge& edge : std::span(edges_).subspan(first)) total_weight_ += edge.weight;
}

}  // namespace gm::alignment
