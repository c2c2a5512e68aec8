// The baseline for sigma_match: the exact matcher on each set of deleted edges, fewest first, with no index.
// A graph is not tried again once it has matched.
//
// Usage: sigma_baseline GRAPHS FIRST STRIDE QUERIES DELETIONS NAME...
// It searches every STRIDE-th of the FIRST graphs. For each named query it prints the name, the milliseconds,
// and graph:deletions for each match.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

#include "exact/matcher.hpp"
#include "formats/read.hpp"
#include "graph/builder.hpp"

namespace {

using namespace gm;
using formats::NamedGraph;

std::vector<NamedGraph> read_file(const std::string& path) {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return formats::read_graphs(content.str());
}

Graph without(const Graph& query, const std::vector<bool>& deleted) {
    GraphBuilder builder;
    const auto add = [&](Node node) { return builder.add_node(query.id(node), query.optional_label(node)); };
    const std::vector<Edge> edges = query.edges();
    for (size_t i = 0; i < edges.size(); ++i) {
        if (deleted[i]) continue;
        const Node source = add(edges[i].source);
        builder.add_edge(source, add(edges[i].target), query.optional_edge_label(edges[i].label));
    }
    return builder.build(query.directed());
}

std::string search(const Graph& query, std::vector<const NamedGraph*> graphs, int max_deletions) {
    std::ostringstream matches;
    for (int deletions = 0; deletions <= max_deletions; ++deletions) {
        std::vector<bool> deleted(query.edge_count());
        std::fill_n(deleted.begin(), deletions, true);
        do {
            const Query variant(without(query, deleted));
            exact::Matcher matcher(variant);
            std::erase_if(graphs, [&](const NamedGraph* each) {
                if (matcher.first(each->graph) == nullptr) return false;
                matches << ' ' << each->name << ':' << deletions;
                return true;
            });
        } while (std::prev_permutation(deleted.begin(), deleted.end()));
    }
    return matches.str();
}

}  // namespace

int main(int count, char** values) try {
    const std::vector<std::string> arguments(values, values + count);
    const std::vector<NamedGraph> graphs = read_file(arguments.at(1));
    const size_t first = std::min(std::stoul(arguments.at(2)), graphs.size());
    std::vector<const NamedGraph*> sample;
    for (size_t i = 0; i < first; i += std::stoul(arguments.at(3))) sample.push_back(&graphs[i]);
    const int max_deletions = std::stoi(arguments.at(5));

    for (const NamedGraph& query : read_file(arguments[4])) {
        if (std::find(arguments.begin() + 6, arguments.end(), query.name) == arguments.end()) continue;
        const auto start = std::chrono::steady_clock::now();
        const std::string matches = search(query.graph, sample, max_deletions);
        const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
        std::cout << query.name << ' ' << time.count() << matches << '\n' << std::flush;
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << "sigma_baseline: " << error.what() << '\n';
    return 1;
}
