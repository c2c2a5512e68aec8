#include "protein/structure.hpp"

#include <cmath>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/properties.hpp"

namespace gm::protein {
namespace {

// The readers have the same limit. Squared distances then fit a float.
constexpr double kFarthestCoordinate = 1e8;

}  // namespace

void Structure::read(const Graph& graph, const std::string& name) {
    graph_ = &graph;
    chain_.read(graph);
    points_.clear();
    amino_acids_.clear();
    const Properties properties(graph);
    const auto coordinate = [&](const Column& column, Node node, const char* axis) {
        const PropertyValue value = column[node];
        if (!value.is_number()) {
            throw Error(
                sqlstate::kInvalidParameter, name + " has no coordinates",
                "Load the structures with graphmatch-load -o properties=x,y,z, or give graph_read the "
                "option \"properties\": [\"x\", \"y\", \"z\"].",
                "Node " + in_quotes(graph.id(node)) + " has no number in the property " + axis + ".");
        }
        if (std::abs(value.real()) > kFarthestCoordinate) {
            throw Error(sqlstate::kOutOfRange,
                        "the coordinate " + number_text(value.real()) + " of " + name + " is out of range",
                        "Coordinates are in angstroms, and at most 1e8 from the origin.");
        }
        return value.real();
    };
    const Column &x = properties.node_column("x"), &y = properties.node_column("y"),
                 &z = properties.node_column("z");
    for (uint32_t place = 0; place < chain_.size(); ++place) {
        poll_cancel();
        const Node node = chain_.node(place);
        points_.push_back({coordinate(x, node, "x"), coordinate(y, node, "y"), coordinate(z, node, "z")});
        const std::string_view label = graph.label_text(graph.label(node));
        amino_acids_ += label.size() == 1 && label[0] >= 'A' && label[0] <= 'Z' ? label[0] : 'X';
    }
}

Alignment pairs_of(const Mapping& mapping, const Structure& query, const Structure& target) {
    Alignment pairs;
    for (uint32_t place = 0; place < query.size(); ++place) {
        const Node partner = mapping[query.chain().node(place)];
        if (partner != kNoNode) pairs.push_back({place, target.chain().place(partner)});
    }
    return pairs;
}

Mapping mapping_of(const Alignment& pairs, const Structure& query, const Structure& target) {
    Mapping mapping(query.size(), kNoNode);
    for (const auto [ours, theirs] : pairs) mapping[query.chain().node(ours)] = target.chain().node(theirs);
    return mapping;
}

}  // namespace gm::protein
