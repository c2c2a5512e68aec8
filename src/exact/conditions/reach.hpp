// The nodes that a path of variable length can end at, from one start. A path has no node twice, except that
// it may end where it starts, and no edge twice.
//
// A breadth-first search finds the *ball* of the nodes within the greatest length. That settles each node
// whose shortest path is long enough. A nearer node needs a detour: a *prefix* of one edge less than the
// least length, and then any path that avoids the prefix. So the prefixes are listed depth first, with a
// breadth-first search from the end of each, and only until the node that was asked for is found.
//
// For *2..3 from a in the triangle a, b, c, the ball is {b, c}, and both are too near. The prefix a-b leads
// on to c and back to a, and the prefix a-c to b.
#pragma once

#include <vector>

#include "base/bit_set.hpp"
#include "base/step_budget.hpp"
#include "exact/conditions/edge_fit.hpp"

namespace gm::exact {

class Reach {
public:
    // `direction` is that of each edge as seen from the start.
    Reach(EdgeFit& edges, uint32_t class_number, Direction direction, pattern::Length length,
          StepBudget& steps)
        : edges_(edges),
          wanted_{class_number, direction},
          direction_(direction),
          length_(length),
          steps_(steps) {}

    void bind(const Graph& target);

    // Ascending, and without the start. It holds all the ends, and lasts until a call with another start.
    std::span<const Node> ball(Node start);
    // False too if the steps run out.
    bool reaches(Node start, Node end);

private:
    struct PrefixNode {
        Node node;
        uint32_t next = 0;  // the place of the neighbour to go on to
    };

    void start_at(Node start);
    void spread(Node from, uint32_t length);
    bool closes_cycle(Node node, const Node& start, uint32_t length);
    void extend_prefix();

    EdgeFit& edges_;
    EdgeFit::Wanted wanted_;
    Direction direction_;
    pattern::Length length_;
    StepBudget& steps_;

    const Graph* target_ = nullptr;
    bool sets_are_ready_ = false;
    Node start_ = kNoNode;
    std::vector<Node> ball_, queue_;
    bool ball_is_sorted_ = false;
    DynamicBitSet in_ball_, ends_;
    DynamicBitSet seen_;  // between searches, just the prefix
    std::vector<PrefixNode> prefix_;
    std::vector<Item> parallel_;
};

}  // namespace gm::exact
