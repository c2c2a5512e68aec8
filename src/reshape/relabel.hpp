// Folds properties into labels, so that the searches that ignore properties see them.
//
// A new label is the old one followed by the chosen properties. It is in a graph's own syntax, which reads
// back in only one way, so different labels or values never give the same new label. An element with none of
// the keys keeps its label. Only a label with a "{" in it is put in backticks, as it could pass for a folded
// one.
#pragma once

#include <span>
#include <string_view>

#include "graph/graph.hpp"

namespace gm::reshape {

// The order of the keys and their repeats play no part. Without `keep_labels`, the old labels are dropped
// first, and parallel edges that then look the same become one.
Graph relabelled(const Graph& graph, std::span<const std::string_view> node_keys,
                 std::span<const std::string_view> edge_keys, bool keep_labels);

}  // namespace gm::reshape
