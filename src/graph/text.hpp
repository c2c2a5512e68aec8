// The text form of a graph, in Cypher's path syntax: (a:C)--(b:O), (b)-[:double]->(c:N).
#pragma once

#include <string>
#include <string_view>

#include "graph/graph.hpp"

namespace gm {

// A syntax error gives its position, counted in characters from 1.
Graph parse_graph(std::string_view text);

// Reads back to an equal graph.
std::string print_graph(const Graph& graph);

}  // namespace gm
