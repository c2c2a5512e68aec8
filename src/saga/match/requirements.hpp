// What a match still needs before it is allowed: enough nodes for p_gap and min_nodes, and the nodes that may
// not be gaps.
#pragma once

#include "saga/match/pair_problem.hpp"

namespace gm::saga {

struct Requirements {
    uint32_t nodes = 0;     // how many more of any kind
    uint32_t required = 0;  // how many more of those that may not be gaps

    // What the empty match needs.
    static Requirements of(const PairProblem& problem) {
        return {problem.model().fewest_nodes(), static_cast<uint32_t>(problem.required_nodes().size())};
    }

    bool is_met() const { return nodes == 0 && required == 0; }
    bool wants(const PairProblem& problem, Node node) const {
        return required > 0 && problem.is_required(node);
    }
    Requirements after(const PairProblem& problem, const Pair& pair) const {
        return {nodes - (nodes > 0 ? 1 : 0), required - (wants(problem, pair.query) ? 1 : 0)};
    }
};

}  // namespace gm::saga
