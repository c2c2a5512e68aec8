// The order in which SIGMA's search places the query's nodes, and all that follows from the order alone.
//
// Leaves and nodes without edges are left to LeafAssignment. Each other node is a *step*. A step's *parent*
// is its first neighbour in the order, if that is earlier, so the steps make a spanning forest. A *link*
// joins two steps.
//
// A step's neighbours that have the same label and are joined to it alike make up one *demand*. They compete
// for the same neighbours of its partner. The carbon of CH3-OH has two demands: one for three hydrogens, and
// one for an oxygen.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"
#include "sigma/plan/symmetry.hpp"

namespace gm::sigma {

inline constexpr uint32_t kNone = UINT32_MAX;

// Two query labels and the bundle (graph/graph.hpp) that joins them, seen from the first.
struct EdgeType {
    Label from;
    Label to;
    Bundle bundle;
};

struct Demand {
    Label label;  // at the far ends
    Bundle bundle;
    uint32_t leaves = 0;
    uint32_t size = 0;                 // its leaves and later steps; the tree bound counts only those
    uint32_t type = kNone;             // in edge_types, unless the size is 0
    std::vector<uint32_t> children{};  // its members whose parent is this step
};

// The bundle from a step to another.
struct Link {
    uint32_t step;
    uint32_t demand;      // of this step, that the other is a member of
    uint32_t far_demand;  // of the other step, that this one is a member of
    Bundle bundle;
    uint32_t edges;
};

struct Step {
    Node node = kNoNode;
    Label label = kNoLabel;
    Bundle loops = kNoEdges;
    uint32_t loop_count = 0;
    uint32_t leaves = 0;
    uint32_t load = 0;                      // its loops and the sizes of its demands: its worst deficit
    uint32_t first_link = 0, end_link = 0;  // in the order of their steps
    uint32_t first_demand = 0, end_demand = 0;
    uint32_t parent = kNone;         // kNone for a root
    uint32_t parent_demand = kNone;  // this step's demand that its parent belongs to, if that has a size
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
