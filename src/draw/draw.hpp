// Pictures of graphs and matches, as SVG. The same input always gives the same picture.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "query/query.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::draw {

std::string draw_graph(const Graph& graph);

struct Titles {
    std::string_view query = "Query";
    std::string_view target = "Target";
};

// The query beside the matched region of the target. The mapping must be one-to-one.
std::string draw_match(const Query& query, const Graph& target, const Mapping& mapping,
                       const Titles& titles = {});

// The same for a pattern. Its nodes and edges show the labels that they allow, and no other conditions.
// `mapping_for` is given the graph that stands for the pattern, and returns its mapping.
std::string draw_pattern_match(const pattern::Pattern& pattern, bool directed, const Graph& target,
                               const std::function<Mapping(const Graph&)>& mapping_for,
                               const Titles& titles = {});

// Two graphs with the edits that turn one into the other under this mapping.
std::string draw_diff(const Graph& a, const Graph& b, bool directed, const Mapping& mapping,
                      const Titles& titles = {});

// The contact maps of two chains, with the contacts that the mapping conserves marked in both.
std::string draw_contact_maps(const Graph& query, const Graph& target, const Mapping& mapping,
                              const Titles& titles = {});

}  // namespace gm::draw
