// A pattern's joint tests (problem/compatibility.hpp): first its joint conditions, and then its paths of
// variable length.
#pragma once

#include <vector>

#include "exact/conditions/edge_choice.hpp"
#include "exact/conditions/reach.hpp"

namespace gm::exact {

class JointTests {
public:
    // It has `step_budget` for each target, and no test passes beyond that.
    JointTests(const pattern::Conditions& conditions, EdgeFit& edges, uint64_t step_budget);
    JointTests(const JointTests&) = delete;
    JointTests& operator=(const JointTests&) = delete;

    void bind(const Graph& skeleton, const Graph& target, LazyProperties& properties);

    std::span<const JointTest> all() const { return tests_; }
    Verdict test(uint32_t number, const Assigned& assigned);
    std::span<const Node> other_ends(uint32_t number, Node end, Node image) {
        return reach_from(number, end).ball(image);
    }

    EdgeChoice& edge_choice() { return choice_; }

private:
    Reach& reach_from(uint32_t number, Node end) {
        return reaches_[2 * (number - condition_count_) + (end == tests_[number].scope[0] ? 0 : 1)];
    }

    uint64_t step_budget_;
    StepBudget steps_;
    uint32_t condition_count_;
    std::vector<JointTest> tests_;
    EdgeChoice choice_;
    std::vector<Reach> reaches_;  // for each path, from its first end and from its last
};

}  // namespace gm::exact
