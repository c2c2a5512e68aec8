// The order in which people count ids, as the residues of a protein.
#pragma once

#include <string_view>
#include <vector>

#include "graph/graph.hpp"

namespace gm {

// Runs of digits compare as numbers, and a leading minus sign counts: -2, -1, 9, 10, 52, 52A, 53, e9, e10.
bool natural_less(std::string_view a, std::string_view b);

// The node property that overrules the ids, for a chain whose residues are not numbered in order.
inline constexpr std::string_view kChainPosition = "chain_position";

// Fills `nodes` with all those of the graph: by kChainPosition if that is a number for each, and else by id.
void put_in_natural_order(const Graph& graph, std::vector<Node>& nodes);

}  // namespace gm
