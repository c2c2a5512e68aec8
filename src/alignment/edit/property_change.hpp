// Edits ignore properties. This finds out whether that hides a change.
#pragma once

#include <optional>
#include <string>

#include "graph/graph.hpp"

namespace gm::alignment {

// The name of a property in which two partner nodes differ, or the edges between two pairs of partners, while
// their labels do not. Among graphs with very many names, it looks only at the first.
std::optional<std::string> changed_property(const Graph& a, const Graph& b, const Mapping& mapping);

}  // namespace gm::alignment
