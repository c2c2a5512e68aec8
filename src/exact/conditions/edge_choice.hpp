// Tests a pattern's joint conditions, and chooses partners for the edges that they speak of.
//
// The searches assign nodes only. Once both ends of a *chosen* edge (query/conditions/compile.hpp) have
// images, its *options* are the edges between those that meet its own condition. Mostly there is one, and a
// joint condition is simply tested. Where there are several, one choice must serve all the conditions at
// once: in x.day < y.day AND y.day < z.day, both must mean the same y. So the conditions that are linked by
// such edges are gathered, and solved together by backtracking.
#pragma once

#include <functional>
#include <vector>

#include "base/step_budget.hpp"
#include "exact/conditions/edge_fit.hpp"
#include "exact/problem/compatibility.hpp"

namespace gm::exact {

class EdgeChoice {
public:
    EdgeChoice(const pattern::Conditions& conditions, EdgeFit& edges, uint64_t step_budget,
               StepBudget& steps);

    // `skeleton` is in the form that applies to the target.
    void bind(const Graph& skeleton, const Graph& target, LazyProperties& properties);
    void set_outer(const Frame* outer) { frame_.outer = outer; }

    // All the nodes that the condition involves must have images.
    Verdict test(uint32_t condition, const Assigned& assigned);

    // The next two are for a whole mapping that has passed every test.

    // Visits each choice of partners for all the chosen edges, until visit() returns false. They are given by
    // the pattern's numbers.
    void for_each(const Mapping& mapping, const std::function<bool(const Item*)>& visit);
    // The choice that covers the first edges, as pins for EdgeFit::covered(). It lasts until the next call.
    EdgeFit::Pins least(const Mapping& mapping);

private:
    struct Chosen {
        Node from, to;           // of the skeleton
        uint32_t next_parallel;  // in a ring of the chosen edges between those two
        EdgeFit::Wanted wanted{};
        Bundle bundle = kNoEdges;
        Node from_image = kNoNode, to_image = kNoNode;  // that the options are for
        const Node* neighbour = nullptr;
        std::vector<Item> options{};
        uint64_t gathered = 0;  // the last round that gathered it
        uint32_t depth = 0;     // its place among the variables, counted from 1, or 0
    };
    // A chosen edge with several options, while they are tried.
    struct Variable {
        uint32_t chosen;
        uint32_t next_option = 0;
    };

    Chosen& with_options(uint32_t chosen);
    void find_options(Chosen& edge, Node from_image, Node to_image);
    void start_round(const Node* images);
    void gather(std::span<const uint32_t> edges, const Assigned* assigned);
    template <class Visit>
    bool solve(Visit visit);
    bool fits(uint32_t depth);
    void keep_least();

    const pattern::Conditions& conditions_;
    EdgeFit& edges_;
    Tester tester_;
    StepBudget& steps_;
    const Graph* target_ = nullptr;
    std::vector<Chosen> chosen_;
    std::vector<Item> partners_;  // by edge of the pattern
    Frame frame_;

    uint64_t round_ = 0;
    std::vector<uint64_t> gathered_;  // by condition, the last round that gathered it
    std::vector<uint32_t> queue_;     // of chosen edges
    std::vector<Variable> variables_;
    std::vector<std::pair<uint32_t, uint32_t>> due_;  // conditions, each after the depth of its last variable
    std::vector<EdgeNumber> pins_, least_pins_;       // by class
};

}  // namespace gm::exact
