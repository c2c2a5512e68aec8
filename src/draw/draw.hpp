// Pictures of graphs and matches, as SVG. The same input always gives the same picture.
#pragma once

#include <string>
#include <string_view>

#include "query/query.hpp"

namespace gm::draw {

std::string draw_graph(const Graph& graph);

struct Titles {
    std::string_view query = "Query";
    std::string_view target = "Target";
};

// The query beside the matched region of the target. The mapping must be one-to-one.
std::string draw_match(const Query& query, const Graph& target, const Mapping& mapping,
                       const Titles& titles = {});

// The contact maps of two chains, with the contacts that the mapping conserves marked in both.
std::string draw_contact_maps(const Graph& query, const Graph& target, const Mapping& mapping,
                              const Titles& titles = {});

}  // namespace gm::draw
