// The edits that turn a into b, given which nodes are partners.
#pragma once

#include <vector>

#include "alignment/edit/costs.hpp"

namespace gm::alignment {

// An insertion names nodes and a label of b. Any other edit names those of a.
struct Edit {
    Operation operation;
    Node source;  // the node itself, for an edit of a node
    Node target;  // kNoNode for an edit of a node
    Label label;
    Label new_label;  // of b, for a change of label
    double cost;
};

// By operation, and then in the order of the ids. The graphs are those of a GraphPair.
std::vector<Edit> edit_script(const Graph& a, const Graph& b, const Mapping& mapping, const Costs& costs);

}  // namespace gm::alignment
