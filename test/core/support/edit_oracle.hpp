// Edit distance and common subgraphs by trying every mapping. It shares no code with src/alignment.
#pragma once

#include <array>

#include "support/sketch.hpp"

namespace gm::test {

struct EditCosts {
    double delete_edge = 1, delete_node = 1, relabel_node = 1, relabel_edge = 1, insert_node = 1,
           insert_edge = 1;
};

class EditOracle {
public:
    EditOracle(const Sketch& a, const Sketch& b, bool use_direction, std::vector<GroupMember> groups = {});

    // Both are without direction unless it counts.
    Sketch a, b;

    // Visits every one-to-one mapping, with and without gaps.
    void for_each_mapping(const std::function<void(const SketchMapping&)>& visit) const;

    // Of the cheapest edits that keep these partners.
    double cost(const SketchMapping& mapping, const EditCosts& costs) const;

    bool labels_match(const SketchMapping& mapping) const;
    // The edges of a that have a partner with their label.
    std::vector<SketchEdge> common_edges(const SketchMapping& mapping) const;
    bool is_induced(const SketchMapping& mapping) const;
    // Whether the common edges join all paired nodes.
    bool is_connected(const SketchMapping& mapping) const;

private:
    std::optional<double> group_cost(const SketchLabel& ours, const SketchLabel& theirs) const;
    bool has_ends(const SketchEdge& edge, int source, int target) const;

    std::vector<GroupMember> groups_;
};

}  // namespace gm::test
