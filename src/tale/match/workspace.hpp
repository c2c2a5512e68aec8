// What the steps of one alignment share. Throughout TALE, `ours` is of the query and `theirs` of the target.
#pragma once

#include <vector>

#include "query/pairing.hpp"
#include "tale/match/conditions.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {

// Nodes and edges together, which is what every score counts.
inline uint64_t size_of(const Graph& graph) {
    return uint64_t{graph.node_count()} + graph.edge_count();
}

struct Workspace {
    explicit Workspace(const Plan& plan) : plan(plan), pairing(plan.query), conditions(pairing) {}

    void bind(const Graph& target) {
        pairing.bind(target);
        conditions.reset();
        taken.assign(target.node_count(), 0);
    }

    void take(const Mapping& mapping) {
        for (const Node theirs : mapping) {
            if (theirs != kNoNode) taken[theirs] = 1;
        }
    }

    // Visits the ranges of target nodes that a query label matches.
    template <class Visit>
    void for_each_range(Label label, Visit visit) const {
        if (label == kNoLabel) return visit(NodeRange{0, pairing.target().node_count()});
        for (const Label theirs : pairing.target_labels(label)) visit(pairing.target().nodes_with(theirs));
    }

    uint32_t partner_count(Label label) const {
        uint32_t count = 0;
        for_each_range(label, [&](NodeRange range) { count += range.size(); });
        return count;
    }

    // Visits the target nodes that are not taken and whose label the query node matches.
    template <class Visit>
    void for_each_free_partner(Node ours, Visit visit) const {
        for_each_range(pairing.query().label(ours), [&](NodeRange range) {
            for (Node theirs = range.first; theirs < range.last; ++theirs) {
                if (taken[theirs] == 0) visit(theirs);
            }
        });
    }

    const Plan& plan;
    Pairing pairing;
    Conditions conditions;
    std::vector<uint8_t> taken;  // target nodes that are in a match already
};

}  // namespace gm::tale
