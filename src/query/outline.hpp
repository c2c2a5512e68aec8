// What an index can use of a query: its *outline*, a graph in which each label stands for a list of texts. A
// target that matches the query contains the outline, with one of those texts at each labelled node and edge.
#pragma once

#include <string>
#include <vector>

#include "query/query.hpp"

namespace gm {

struct Outline {
    using Texts = std::vector<std::vector<std::string>>;  // by label, and none for kNoLabel

    Outline(Graph shape, Texts of_nodes, Texts of_edges)
        : graph(std::move(shape)), node_texts(std::move(of_nodes)), edge_texts(std::move(of_edges)) {}
    // A plain graph is its own outline, so it serves wherever one is wanted.
    Outline(const Query& query);

    Graph graph;
    Texts node_texts;
    Texts edge_texts;
};

}  // namespace gm
