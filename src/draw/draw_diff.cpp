// A picture of the edits between two graphs. What is unchanged is grey, so that the edits stand out.
#include <array>
#include <map>
#include <tuple>

#include "alignment/edit/script.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "draw/panels.hpp"

namespace gm::draw {
namespace {

using alignment::Edit;
using alignment::Operation;

// Of larger graphs only the edits are shown, with so many steps around them and no more nodes than this.
constexpr size_t kMostNodesShownWhole = 120;
constexpr uint32_t kStepsAroundEdits = 2;

// What the edits make of the nodes and edges of one graph.
class Roles {
public:
    // `compared` is the graph as the edits speak of it, perhaps without its direction.
    explicit Roles(const Graph& compared)
        : directed_(compared.directed()), nodes_(compared.node_count(), NodeRole::Unchanged) {}

    void set(Node node, NodeRole role) {
        nodes_[node] = role;
        touched_.push_back(node);
    }
    void set(const Edge& edge, EdgeRole role) {
        edges_[key(edge)] = role;
        touched_.insert(touched_.end(), {edge.source, edge.target});
    }
    const std::vector<Node>& touched() const { return touched_; }

    Scene scene(const Excerpt& excerpt) const {
        return excerpt.scene([&](Node node) { return nodes_[node]; },
                             [&](const Edge& edge) {
                                 const auto found = edges_.find(key(edge));
                                 return found != edges_.end() ? found->second : EdgeRole::Unchanged;
                             });
    }

private:
    std::tuple<Node, Node, Label> key(const Edge& edge) const {
        if (directed_ || edge.source < edge.target) return {edge.source, edge.target, edge.label};
        return {edge.target, edge.source, edge.label};
    }

    bool directed_;
    std::vector<NodeRole> nodes_;
    std::map<std::tuple<Node, Node, Label>, EdgeRole> edges_;
    std::vector<Node> touched_;
};

void assign_roles(const Edit& edit, const Mapping& mapping, Roles& ours, Roles& theirs) {
    const Edge edge{edit.source, edit.target, edit.label};
    switch (edit.operation) {
        case Operation::DeleteNode:
            return ours.set(edit.source, NodeRole::Deleted);
        case Operation::DeleteEdge:
            return ours.set(edge, EdgeRole::Deleted);
        case Operation::InsertNode:
            return theirs.set(edit.source, NodeRole::Inserted);
        case Operation::InsertEdge:
            return theirs.set(edge, EdgeRole::Inserted);
        case Operation::RelabelNode:
            ours.set(edit.source, NodeRole::Changed);
            return theirs.set(mapping[edit.source], NodeRole::Changed);
        case Operation::RelabelEdge:
            ours.set(edge, EdgeRole::Changed);
            return theirs.set({mapping[edit.source], mapping[edit.target], edit.new_label},
                              EdgeRole::Changed);
    }
}

// The nodes that edits touch, and then their surroundings.
std::vector<Node> nodes_to_show(const Graph& graph, const Roles& roles, bool whole) {
    std::vector<Node> nodes = roles.touched();
    std::vector<Node> rest = whole ? busiest_first(graph) : surroundings(graph, nodes, kStepsAroundEdits);
    if (!whole) rest.resize(std::min(rest.size(), kMostNodesShownWhole / 2));
    nodes.insert(nodes.end(), rest.begin(), rest.end());
    return nodes;
}

Cast choose_edited_nodes(const Graph& a, const Graph& b, const Mapping& mapping, const Roles& ours,
                         const Roles& theirs) {
    const bool whole = std::max(a.node_count(), b.node_count()) <= kMostNodesShownWhole;
    const Mapping holders = alignment::inverse(mapping, b.node_count());
    std::vector<alignment::Pair> pairs;
    for (const Node node : nodes_to_show(a, ours, whole)) pairs.push_back({node, mapping[node]});
    for (const Node node : nodes_to_show(b, theirs, whole)) pairs.push_back({holders[node], node});

    Cast cast{Excerpt(a), Excerpt(b)};
    const auto fits = [](const Excerpt& excerpt, Node node) {
        return node == kNoNode || (!excerpt.has(node) && excerpt.has_room_for(node));
    };
    for (const auto [of_a, of_b] : pairs) {
        poll_cancel();
        if (!fits(cast.query, of_a) || !fits(cast.target, of_b)) continue;
        if (of_a != kNoNode) cast.query.add(of_a, cast.sites);
        if (of_b != kNoNode) cast.target.add(of_b, cast.sites);
        ++cast.sites;
    }
    return cast;
}

}  // namespace

std::string draw_diff(const Graph& a, const Graph& b, bool directed, const Mapping& mapping,
                      const Titles& titles) {
    const alignment::GraphPair pair(a, b, directed);
    const std::vector<Edit> edits = alignment::edit_script(pair.a(), pair.b(), mapping, {});
    Roles ours(pair.a()), theirs(pair.b());
    for (const Edit& edit : edits) {
        poll_cancel();
        assign_roles(edit, mapping, ours, theirs);
    }
    const Cast cast = choose_edited_nodes(a, b, mapping, ours, theirs);
    return draw_panels(cast, {ours.scene(cast.query), theirs.scene(cast.target)}, titles,
                       {size_text(a), size_text(b) + ", after " + counted(edits.size(), "edit")});
}

}  // namespace gm::draw
