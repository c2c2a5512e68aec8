#include "support/sketch.hpp"

#include <algorithm>
#include <numeric>

#include "graph/builder.hpp"

namespace gm::test {

void Sketch::add_edge(SketchEdge edge) {
    if (!directed && edge.source > edge.target) std::swap(edge.source, edge.target);
    if (std::find(edges.begin(), edges.end(), edge) == edges.end()) edges.push_back(edge);
}

Sketch Sketch::undirected() const {
    Sketch result{false, labels, {}};
    for (const SketchEdge& edge : edges) result.add_edge(edge);
    return result;
}

Graph Sketch::graph() const {
    GraphBuilder builder;
    for (int node = 0; node < size(); ++node) builder.add_node(std::to_string(node), labels[node]);
    for (const SketchEdge& edge : edges) builder.add_edge(edge.source, edge.target, edge.label);
    return builder.build(directed);
}

Sketch random_sketch(Random& random, const Shape& shape) {
    const auto label = [&](int count, char first) -> SketchLabel {
        if (count == 0 || random.chance(shape.unlabelled)) return std::nullopt;
        const uint32_t number = random.below(count);
        return static_cast<char>(first + number % 26) + (number < 26 ? "" : std::to_string(number / 26));
    };
    Sketch sketch;
    sketch.directed = shape.directed;
    for (int node = 0; node < shape.nodes; ++node) sketch.labels.push_back(label(shape.labels, 'A'));
    for (int tried = 0; tried < shape.edges; ++tried) {
        int a = static_cast<int>(random.below(shape.nodes));
        int b = random.chance(shape.loops) ? a : static_cast<int>(random.below(shape.nodes));
        const auto joins = [&](const SketchEdge& e) {
            return std::minmax(e.source, e.target) == std::minmax(a, b);
        };
        if (!sketch.edges.empty() && random.chance(shape.parallel)) {
            const SketchEdge& twin = sketch.edges[random.below(sketch.edges.size())];
            a = twin.source;
            b = twin.target;
            if (random.chance(0.5)) std::swap(a, b);
        } else if ((a == b && shape.loops == 0) ||
                   std::any_of(sketch.edges.begin(), sketch.edges.end(), joins)) {
            continue;
        }
        sketch.add_edge({a, b, label(shape.edge_labels, 'a')});
    }
    return sketch;
}

Shape random_shape(Random& random, int max_nodes) {
    Shape shape;
    shape.nodes = 1 + static_cast<int>(random.below(max_nodes));
    shape.edges = static_cast<int>(random.below(3 * shape.nodes));
    shape.labels = 1 + static_cast<int>(random.below(4));
    shape.edge_labels = random.chance(0.4) ? 2 : 0;
    shape.unlabelled = random.chance(0.4) ? 0.3 : 0;
    shape.loops = random.chance(0.3) ? 0.2 : 0;
    shape.parallel = random.chance(0.4) ? 0.3 : 0;
    shape.directed = random.chance(0.5);
    return shape;
}

std::vector<GroupMember> random_groups(Random& random) {
    std::vector<GroupMember> groups;
    if (random.chance(0.5)) return groups;
    for (const char* group : {"g", "h"}) {
        const double cost = random.below(3);
        for (const char* label : {"A", "B", "C", "D"}) {
            if (random.chance(0.45)) groups.push_back({label, group, cost});
        }
    }
    return groups;
}

Sketch random_part(Random& random, const Sketch& source, int nodes) {
    std::vector<int> place(source.size());
    std::iota(place.begin(), place.end(), 0);
    random.shuffle(place);
    const double blank = random.chance(0.3) ? 0.3 : 0;
    const auto maybe = [&](const SketchLabel& label) { return random.chance(blank) ? std::nullopt : label; };

    Sketch part{source.directed, std::vector<SketchLabel>(std::min(nodes, source.size())), {}};
    for (int node = 0; node < source.size(); ++node) {
        if (place[node] < part.size()) part.labels[place[node]] = maybe(source.labels[node]);
    }
    for (const SketchEdge& edge : source.edges) {
        if (place[edge.source] >= part.size() || place[edge.target] >= part.size() || random.chance(0.15))
            continue;
        part.add_edge({place[edge.source], place[edge.target], maybe(edge.label)});
    }
    return part;
}

Sketch shuffled(Random& random, const Sketch& sketch) {
    std::vector<int> place(sketch.size());
    std::iota(place.begin(), place.end(), 0);
    random.shuffle(place);
    Sketch copy = sketch;
    for (int node = 0; node < sketch.size(); ++node) copy.labels[place[node]] = sketch.labels[node];
    for (SketchEdge& edge : copy.edges) edge = {place[edge.source], place[edge.target], edge.label};
    return copy;
}

Sketch copies(const Sketch& part, int times, bool joined) {
    Sketch all{part.directed, {}, {}};
    for (int copy = 0; copy < times; ++copy) {
        const int offset = all.size();
        all.labels.insert(all.labels.end(), part.labels.begin(), part.labels.end());
        for (const SketchEdge& edge : part.edges)
            all.add_edge({edge.source + offset, edge.target + offset, edge.label});
    }
    if (!joined) return all;
    all.labels.emplace_back("A");
    for (int copy = 0; copy < times; ++copy) all.add_edge({all.size() - 1, copy * part.size(), {}});
    return all;
}

SketchMapping to_sketch_mapping(const Graph& query, const Graph& target, const Mapping& mapping) {
    SketchMapping result(query.node_count(), -1);
    for (Node node = 0; node < query.node_count(); ++node) {
        if (mapping.at(node) != kNoNode)
            result[std::stoi(query.id(node))] = std::stoi(target.id(mapping[node]));
    }
    return result;
}

Oracle::Oracle(const Sketch& query, const Sketch& target, bool use_direction, std::vector<GroupMember> groups)
    : query(query), target(target), groups_(std::move(groups)) {
    const auto directed = [](const Sketch& sketch) { return sketch.directed && !sketch.edges.empty(); };
    if (!use_direction || !directed(query) || !directed(target)) {
        this->query = query.undirected();
        this->target = target.undirected();
    }
}

bool Oracle::nodes_match(int query_node, int target_node) const {
    const SketchLabel& ours = query.labels[query_node];
    const SketchLabel& theirs = target.labels[target_node];
    if (!ours || ours == theirs) return true;
    for (const GroupMember& a : groups_) {
        for (const GroupMember& b : groups_) {
            if (a.label == ours && b.label == theirs && a.group == b.group) return true;
        }
    }
    return false;
}

bool Oracle::is_valid(const SketchMapping& mapping) const {
    for (int node = 0; node < query.size(); ++node) {
        if (mapping.at(node) < 0) continue;
        if (!nodes_match(node, mapping[node])) return false;
        if (std::count(mapping.begin(), mapping.end(), mapping[node]) > 1) return false;
    }
    return true;
}

int Oracle::kept_edges(const SketchMapping& mapping) const {
    const auto serves = [&](const SketchEdge& ours, const SketchEdge& theirs) {
        const int a = mapping[ours.source];
        const int b = mapping[ours.target];
        const bool joins = (theirs.source == a && theirs.target == b) ||
                           (!query.directed && theirs.source == b && theirs.target == a);
        return joins && (!ours.label || ours.label == theirs.label);
    };
    std::vector<int> user(target.edges.size(), -1);
    std::vector<bool> tried;
    const std::function<bool(int)> place = [&](int ours) {
        for (size_t theirs = 0; theirs < user.size(); ++theirs) {
            if (!serves(query.edges[ours], target.edges[theirs]) || tried[theirs]) continue;
            tried[theirs] = true;
            if (user[theirs] < 0 || place(user[theirs])) {
                user[theirs] = ours;
                return true;
            }
        }
        return false;
    };
    int kept = 0;
    for (size_t ours = 0; ours < query.edges.size(); ++ours) {
        tried.assign(user.size(), false);
        kept += place(static_cast<int>(ours)) ? 1 : 0;
    }
    return kept;
}

void Oracle::for_each_mapping(bool gaps, const std::function<void(const SketchMapping&)>& visit) const {
    SketchMapping mapping(query.size(), -1);
    const std::function<void(int)> extend = [&](int node) {
        if (node == query.size()) return visit(mapping);
        for (int image = 0; image < target.size(); ++image) {
            if (!nodes_match(node, image) || std::count(mapping.begin(), mapping.end(), image) > 0) continue;
            mapping[node] = image;
            extend(node + 1);
            mapping[node] = -1;
        }
        if (gaps) extend(node + 1);
    };
    extend(0);
}

bool Oracle::contains() const {
    bool found = false;
    for_each_mapping(false, [&](const SketchMapping& mapping) {
        found = found || kept_edges(mapping) == static_cast<int>(query.edges.size());
    });
    return found;
}

}  // namespace gm::test
