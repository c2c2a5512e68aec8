// The text form of a graph, in Cypher's path syntax: (a:C)--(b:O), (b)-[:double]->(c:N {charge: 1}).
#pragma once

#include <string>
#include <string_view>

#include "graph/graph.hpp"
#include "graph/numbers.hpp"

namespace gm {

// A syntax error gives its position, counted in characters from 1.
Graph parse_graph(std::string_view text);
// The same, with a notice of any number that is rounded or becomes text.
Graph parse_graph_with_notices(std::string_view text, const NumberReader::Report& notify);

// Reads back to an equal graph. Raises an error if the text is more than a value can hold.
std::string print_graph(const Graph& graph);

// A line of a dump holds 1 GB, of which this leaves some for a row's other columns.
inline constexpr size_t kMostDumpedBytes = size_t{1000} << 20U;

// Raises an error if the text may take more than `most_bytes` in a dump. A byte that a dump may escape or
// recode counts twice: a backslash, a quote, a control character, or one past ASCII.
void require_short_text(const Graph& graph, size_t most_bytes = kMostDumpedBytes);

}  // namespace gm
