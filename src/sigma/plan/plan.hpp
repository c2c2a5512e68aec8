// The order in which the search places the query's nodes, and all that follows from the order alone.
//
// Leaves and nodes without edges are not searched: LeafAssignment places them. Each other node is a step.
// A step's edges of one type make up a demand.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"
#include "sigma/plan/symmetry.hpp"

namespace gm::sigma {

inline constexpr uint32_t kNone = UINT32_MAX;

// Two query labels and the bundle that joins them, seen from the first.
struct EdgeType {
    Label from;
    Label to;
    Bundle bundle;
};

struct Demand {
    Label label;  // at the far ends
    Bundle bundle;
    uint32_t leaves = 0;
    uint32_t size = 0;                 // its leaves and later steps, which are all that the forecast looks at
    uint32_t type = kNone;             // unless that is 0
    std::vector<uint32_t> children{};  // the steps whose parent is this demand's
};

// The bundle from a step to another.
struct Link {
    uint32_t step;
    uint32_t demand;
    uint32_t far_demand;  // the other step's
    Bundle bundle;
    uint32_t edges;
};

struct Step {
    Node node = kNoNode;
    Label label = kNoLabel;
    Bundle loops = kNoEdges;
    uint32_t loop_count = 0;
    uint32_t leaves = 0;
    uint32_t load = 0;                      // its loops and the sizes of its demands
    uint32_t first_link = 0, end_link = 0;  // in the order of their steps
    uint32_t first_demand = 0, end_demand = 0;
    uint32_t parent = kNone;         // its first neighbour, if that is earlier: these make a spanning forest
    uint32_t parent_demand = kNone;  // the one with the link to the parent, if it has later members too
    uint32_t twin = kNone;           // the latest earlier step that it could trade places with
};

struct Leaf {
    Node node;
    Label label;
    uint32_t step;  // of its neighbour
    Bundle bundle;  // seen from there
    uint32_t edges;
};

// For each node, how rare its edges are expected to be, given how common each of the query's labels is.
std::vector<double> rarities(const Graph& query, std::span<const uint32_t> frequencies);

struct Plan {
    // Where the query's shape leaves a choice, the node with the greater priority goes first.
    Plan(const Graph& query, const Symmetry& symmetry, std::span<const double> priorities);

    std::span<const Link> links_of(uint32_t step) const {
        return {links.data() + steps[step].first_link, links.data() + steps[step].end_link};
    }

    std::vector<Step> steps;
    std::vector<Link> links;
    std::vector<Demand> demands;
    std::vector<EdgeType> edge_types;
    std::vector<Leaf> leaves;
    std::vector<Node> isolated;
};

}  // namespace gm::sigma
