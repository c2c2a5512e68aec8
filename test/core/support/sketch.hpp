// Graphs as plain lists, with brute force over them that shares no code with the matchers.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "graph/graph.hpp"
#include "query/query.hpp"

namespace gm::test {

using SketchLabel = std::optional<std::string>;

struct SketchEdge {
    int source;
    int target;
    SketchLabel label;

    bool operator==(const SketchEdge&) const = default;
};

// Node i has the id "i". No edge is an exact repeat of another.
struct Sketch {
    bool directed = false;
    std::vector<SketchLabel> labels;
    std::vector<SketchEdge> edges;

    int size() const { return static_cast<int>(labels.size()); }
    void add_edge(SketchEdge edge);  // unless it is a repeat
    Sketch undirected() const;
    Graph graph() const;
};

struct Shape {
    int nodes = 6;
    int edges = 8;  // tried, and repeats are dropped; few edges give several components
    int labels = 2;
    int edge_labels = 0;
    double unlabelled = 0;  // the chance for each node and each edge
    double loops = 0;
    double parallel = 0;
    bool directed = false;
};

Sketch random_sketch(Random& random, const Shape& shape);
// Up to `max_nodes` nodes, and each awkward feature switched on or off at random.
Shape random_shape(Random& random, int max_nodes);
// Groups over the labels that random_sketch() uses, with costs of 0 to 2. Half the time there are none.
std::vector<GroupMember> random_groups(Random& random);
// Some of the nodes and edges in a new order, a few without their labels. The source contains it.
Sketch random_part(Random& random, const Sketch& source, int nodes);

// The same graph with its nodes numbered anew.
Sketch shuffled(Random& random, const Sketch& sketch);

// Copies of a part side by side, and with `joined`, all hanging from one more node.
Sketch copies(const Sketch& part, int times, bool joined = false);

// For each sketch node of the query, the target's or -1.
using SketchMapping = std::vector<int>;
SketchMapping to_sketch_mapping(const Graph& query, const Graph& target, const Mapping& mapping);

class Oracle {
public:
    Oracle(const Sketch& query, const Sketch& target, bool use_direction = true,
           std::vector<GroupMember> groups = {});

    // Both are without direction unless it counts.
    Sketch query;
    Sketch target;

    bool nodes_match(int query_node, int target_node) const;
    // One-to-one, and the labels match.
    bool is_valid(const SketchMapping& mapping) const;
    // The most query edges that can each have their own target edge.
    int kept_edges(const SketchMapping& mapping) const;
    // Visits every valid mapping; with `gaps`, those that leave nodes out too.
    void for_each_mapping(bool gaps, const std::function<void(const SketchMapping&)>& visit) const;
    bool contains() const;

private:
    std::vector<GroupMember> groups_;
};

}  // namespace gm::test
