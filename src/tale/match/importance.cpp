// The measures of a query node's importance. Direction plays no part in them.
#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/betweenness_centrality.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <cmath>
#include <numeric>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/random.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {
namespace {

using Scores = std::vector<double>;
using BoostGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

BoostGraph to_boost(const Graph& graph) {
    BoostGraph result(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        for (const Node other : graph.neighbours(node)) {
            if (node < other) boost::add_edge(node, other, result);
        }
    }
    return result;
}

// The harmonic form, which makes sense for a graph of several components too.
Scores closeness(const Graph& graph) {
    const BoostGraph boost_graph = to_boost(graph);
    Scores scores(graph.node_count());
    std::vector<uint32_t> distances;
    std::vector<boost::default_color_type> colours(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        distances.assign(graph.node_count(), 0);
        const auto visitor =
            boost::make_bfs_visitor(boost::record_distances(distances.data(), boost::on_tree_edge()));
        boost::breadth_first_search(boost_graph, node, boost::visitor(visitor).color_map(colours.data()));
        for (const uint32_t distance : distances) scores[node] += distance == 0 ? 0 : 1.0 / distance;
    }
    return scores;
}

Scores betweenness(const Graph& graph) {
    Scores scores(graph.node_count());
    // Boost takes no visitor here, so the scores are where it can be cancelled.
    const auto score_of = [&](size_t node) -> double& {
        poll_cancel();
        return scores[node];
    };
    const BoostGraph boost_graph = to_boost(graph);
    std::vector<std::vector<BoostGraph::edge_descriptor>> incoming(scores.size());
    std::vector<size_t> distances(scores.size());
    Scores dependencies(scores.size());
    Scores path_counts(scores.size());  // not integers, which a grid's counts overflow
    boost::brandes_betweenness_centrality(
        boost_graph, boost::make_function_property_map<size_t, double&>(score_of),
        boost::dummy_property_map(), incoming.data(), distances.data(), dependencies.data(),
        path_counts.data(), boost::get(boost::vertex_index, boost_graph));
    return scores;
}

// Power iteration on A + I, which converges for bipartite graphs too.
Scores eigenvector(const Graph& graph) {
    constexpr int kMostRounds = 200;
    Scores scores(graph.node_count(), 1);
    for (int round = 0; round < kMostRounds; ++round) {
        Scores next = scores;
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            for (const Node other : graph.neighbours(node)) next[node] += scores[other];
        }
        const double greatest = *std::max_element(next.begin(), next.end());
        double change = 0;
        for (Node node = 0; node < graph.node_count(); ++node) {
            change = std::max(change, std::abs(next[node] / greatest - scores[node]));
            scores[node] = next[node] / greatest;
        }
        if (change < 1e-9) break;
    }
    return scores;
}

Scores scores_by(const Graph& graph, Importance measure) {
    if (measure == Importance::Closeness) return closeness(graph);
    if (measure == Importance::Betweenness) return betweenness(graph);
    if (measure == Importance::Eigenvector) return eigenvector(graph);
    Scores scores(graph.node_count());
    Random random(graph.node_count());  // a fixed seed, so that even the control is repeatable
    for (Node node = 0; node < graph.node_count(); ++node) {
        scores[node] = measure == Importance::Random ? random.unit() : graph.degree(node);
    }
    return scores;
}

}  // namespace

Importance importance_named(std::string_view name) {
    if (name == "degree") return Importance::Degree;
    if (name == "closeness") return Importance::Closeness;
    if (name == "betweenness") return Importance::Betweenness;
    if (name == "eigenvector") return Importance::Eigenvector;
    if (name == "random") return Importance::Random;
    throw Error(sqlstate::kInvalidParameter, "unknown importance " + in_quotes(name),
                "Use degree, closeness, betweenness, eigenvector or random.");
}

std::vector<Node> nodes_by_importance(const Graph& graph, Importance measure) {
    // Rounded, so that nodes tie if they differ only by the order in which their sums were taken.
    std::vector<float> scores;
    for (const double score : scores_by(graph, measure))
        scores.push_back(std::isnan(score) ? 0 : static_cast<float>(score));
    std::vector<Node> order(graph.node_count());
    std::iota(order.begin(), order.end(), 0);
    cancellable_sort(order, [&](Node a, Node b) {
        if (scores[a] != scores[b]) return scores[a] > scores[b];
        return graph.degree(a) != graph.degree(b) ? graph.degree(a) > graph.degree(b) : graph.id_less(a, b);
    });
    return order;
}

}  // namespace gm::tale
