#include "support/edit_oracle.hpp"

#include <algorithm>

namespace gm::test {

EditOracle::EditOracle(const Sketch& first, const Sketch& second, bool use_direction,
                       std::vector<GroupMember> groups)
    : a(first), b(second), groups_(std::move(groups)) {
    const auto allows_direction = [](const Sketch& sketch) {
        return sketch.directed || sketch.edges.empty();
    };
    if (use_direction && allows_direction(a) && allows_direction(b)) return;
    a = a.undirected();
    b = b.undirected();
}

void EditOracle::for_each_mapping(const std::function<void(const SketchMapping&)>& visit) const {
    SketchMapping mapping(a.size(), -1);
    const std::function<void(int)> place = [&](int node) {
        if (node == a.size()) return visit(mapping);
        for (int partner = -1; partner < b.size(); ++partner) {
            if (partner >= 0 && std::count(mapping.begin(), mapping.begin() + node, partner) > 0) continue;
            mapping[node] = partner;
            place(node + 1);
        }
    };
    place(0);
}

std::optional<double> EditOracle::group_cost(const SketchLabel& ours, const SketchLabel& theirs) const {
    if (ours == theirs) return 0;
    std::optional<double> least;
    for (const GroupMember& x : groups_) {
        for (const GroupMember& y : groups_) {
            if (x.label != ours || y.label != theirs || x.group != y.group) continue;
            const double cost = std::max(x.cost, y.cost);
            least = std::min(least.value_or(cost), cost);
        }
    }
    return least;
}

bool EditOracle::has_ends(const SketchEdge& edge, int source, int target) const {
    return (edge.source == source && edge.target == target) ||
           (!b.directed && edge.source == target && edge.target == source);
}

double EditOracle::cost(const SketchMapping& mapping, const EditCosts& costs) const {
    double sum = b.size() * costs.insert_node;
    for (int node = 0; node < a.size(); ++node) {
        sum += mapping[node] < 0
                   ? costs.delete_node
                   : group_cost(a.labels[node], b.labels[mapping[node]]).value_or(costs.relabel_node) -
                         costs.insert_node;
    }
    std::vector<char> ours_done(a.edges.size()), theirs_done(b.edges.size());
    for (const bool needs_equal : {true, false}) {
        for (size_t i = 0; i < a.edges.size(); ++i) {
            for (size_t j = 0; j < b.edges.size() && ours_done[i] == 0; ++j) {
                if (theirs_done[j] != 0 ||
                    !has_ends(b.edges[j], mapping[a.edges[i].source], mapping[a.edges[i].target]) ||
                    (needs_equal && a.edges[i].label != b.edges[j].label))
                    continue;
                ours_done[i] = theirs_done[j] = 1;
                if (!needs_equal) sum += std::min(costs.relabel_edge, costs.delete_edge + costs.insert_edge);
            }
        }
    }
    return sum + static_cast<double>(std::ranges::count(ours_done, 0)) * costs.delete_edge +
           static_cast<double>(std::ranges::count(theirs_done, 0)) * costs.insert_edge;
}

bool EditOracle::labels_match(const SketchMapping& mapping) const {
    for (int node = 0; node < a.size(); ++node) {
        if (mapping[node] >= 0 && !group_cost(a.labels[node], b.labels[mapping[node]])) return false;
    }
    return true;
}

std::vector<SketchEdge> EditOracle::common_edges(const SketchMapping& mapping) const {
    std::vector<SketchEdge> common;
    for (const SketchEdge& ours : a.edges) {
        const auto is_partner = [&](const SketchEdge& theirs) {
            return has_ends(theirs, mapping[ours.source], mapping[ours.target]) && theirs.label == ours.label;
        };
        if (std::ranges::any_of(b.edges, is_partner)) common.push_back(ours);
    }
    return common;
}

bool EditOracle::is_induced(const SketchMapping& mapping) const {
    const auto common = static_cast<ptrdiff_t>(common_edges(mapping).size());
    const auto is_partner = [&](int theirs) { return std::ranges::count(mapping, theirs) > 0; };
    return common == std::ranges::count_if(a.edges,
                                           [&](const SketchEdge& edge) {
                                               return mapping[edge.source] >= 0 && mapping[edge.target] >= 0;
                                           }) &&
           common == std::ranges::count_if(b.edges, [&](const SketchEdge& edge) {
               return is_partner(edge.source) && is_partner(edge.target);
           });
}

bool EditOracle::is_connected(const SketchMapping& mapping) const {
    std::vector<char> reached(a.size());
    const auto first = std::ranges::find_if(mapping, [](int partner) { return partner >= 0; });
    if (first == mapping.end()) return true;
    reached[first - mapping.begin()] = 1;
    const std::vector<SketchEdge> edges = common_edges(mapping);
    for (int round = 0; round < a.size(); ++round) {
        for (const SketchEdge& edge : edges) {
            if (reached[edge.source] != reached[edge.target]) reached[edge.source] = reached[edge.target] = 1;
        }
    }
    return std::ranges::count(reached, 1) == a.size() - std::ranges::count(mapping, -1);
}

}  // namespace gm::test
