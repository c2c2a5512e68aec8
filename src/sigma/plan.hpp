// The order in which the search places the query's nodes, and all that follows from the order alone.
//
// Leaves and nodes without edges are not searched: Completion places them. Each other node is a step.
// A step's edges of one kind make up a fan.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"
#include "sigma/symmetry.hpp"

namespace gm::sigma {

inline constexpr uint32_t kNone = UINT32_MAX;

// Two query labels and the bundle that joins them, seen from the first.
struct Kind {
    Label from;
    Label to;
    Bundle bundle;
};

struct Fan {
    Label label;  // at the far ends
    Bundle bundle;
    uint32_t leaves = 0;
    uint32_t size = 0;                 // its leaves and later steps, which are all that the forecast looks at
    uint32_t kind = kNone;             // unless that is 0
    std::vector<uint32_t> children{};  // the steps whose parent is this fan's
};

// The bundle from a step to another.
struct Link {
    uint32_t step;
    uint32_t fan;
    uint32_t far_fan;  // the other step's
    Bundle bundle;
    uint32_t edges;
};

struct Step {
    Node node = kNoNode;
    Label label = kNoLabel;
    Bundle loops = kNoEdges;
    uint32_t loop_count = 0;
    uint32_t leaves = 0;
    uint32_t load = 0;                      // its loops and the sizes of its fans
    uint32_t first_link = 0, end_link = 0;  // in the order of their steps
    uint32_t first_fan = 0, end_fan = 0;
    uint32_t parent = kNone;     // its first neighbour, if that is earlier: these make a spanning forest
    uint32_t rival_fan = kNone;  // the one with the link to the parent, if it has later members too
    uint32_t twin = kNone;       // the latest earlier step that it could trade places with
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
    // Where the query's shape leaves a choice, the node with the greater urgency goes first.
    Plan(const Graph& query, const Symmetry& symmetry, std::span<const double> urgencies);

    std::span<const Link> links_of(uint32_t step) const {
        return {links.data() + steps[step].first_link, links.data() + steps[step].end_link};
    }

    std::vector<Step> steps;
    std::vector<Link> links;
    std::vector<Fan> fans;
    std::vector<Kind> kinds;
    std::vector<Leaf> leaves;
    std::vector<Node> isolated;
};

}  // namespace gm::sigma
