// Writing a graph for other programs. What a format cannot hold is an error, never a silent change.
#pragma once

#include <string>
#include <string_view>

#include "graph/properties.hpp"

namespace gm::formats {

struct Written {
    std::string text;
    bool renumbered = false;  // the format has no ids, and the graph's were not 0, 1, 2 and so on
};

// `format` is in any letter case. An empty name means none.
Written write_graph(const Graph& graph, std::string_view format, std::string_view name = {});

// One file each.
Written write_graphml(const Graph& graph, std::string_view name);
Written write_node_link(const Graph& graph, std::string_view name);
Written write_dot(const Graph& graph, std::string_view name);
Written write_smiles(const Graph& graph, std::string_view name);
Written write_gfu(const Graph& graph, std::string_view name);
Written write_gfd(const Graph& graph, std::string_view name);
Written write_geu(const Graph& graph, std::string_view name);

// Whether a reader would take a property of this name for the label of its node or edge.
bool passes_for_label(std::string_view name, bool of_edge);

[[noreturn]] void cannot_hold(std::string_view format, const std::string& what, const std::string& hint);

}  // namespace gm::formats
