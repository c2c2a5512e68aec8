// The best mapping of a small pair, by trying them all but for those that a bound rules out.
//
// The query's nodes are placed one after another, each on a free target node or on none. A pair's *gain* is
// what it would add to the nodes and edges kept so far. No way of finishing can add more than the best gain
// of each node that is left, plus the edges among those nodes. A branch is cut if that cannot beat the best
// mapping known.
#pragma once

#include <vector>

#include "tale/match/workspace.hpp"

namespace gm::tale {

class BranchAndBound {
public:
    explicit BranchAndBound(const Workspace& work) : work_(work) {}

    bool suits_pair() const;
    // Replaces the mapping, which keeps `value` nodes and edges, if it finds a better one. It uses only the
    // target nodes that are not taken.
    void improve(Mapping& mapping, uint64_t value);

private:
    void order_nodes();
    void search(size_t depth, int value, int free_nodes);
    void change_gains(Node ours, Node theirs, int sign);
    int& gain(Node ours, Node theirs) { return gains_[ours * used_.size() + theirs]; }

    const Workspace& work_;
    std::vector<Node> order_;
    std::vector<int> edges_from_;  // by depth: the edges between two nodes that are not yet placed
    std::vector<int> gains_;       // negative where the labels do not match
    std::vector<uint8_t> used_;
    Mapping current_, best_;
    int best_value_ = 0;
    uint32_t steps_ = 0;
};

}  // namespace gm::tale
