#include "support/vf2.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/vf2_sub_graph_iso.hpp>

#include "base/hash.hpp"

namespace gm::test {

struct Vf2Graph::Data {
    using Plain = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

    Plain graph;
    std::vector<uint64_t> labels;
    std::vector<Plain::vertex_descriptor> order;  // Boost's own default, worked out once
};

Vf2Graph::Vf2Graph(const Graph& graph) : data_(std::make_unique<Data>()) {
    for (Node node = 0; node < graph.node_count(); ++node) {
        boost::add_vertex(data_->graph);
        data_->labels.push_back(hash_text(graph.label_text(graph.label(node))));
    }
    for (const Edge& edge : graph.edges()) boost::add_edge(edge.source, edge.target, data_->graph);
    data_->order = boost::vertex_order_by_mult(data_->graph);
}

Vf2Graph::Vf2Graph(Vf2Graph&&) noexcept = default;
Vf2Graph::~Vf2Graph() = default;

uint64_t Vf2Graph::count_in(const Vf2Graph& target, uint64_t limit, bool induced) const {
    uint64_t found = 0;
    const auto count = [&](const auto&, const auto&) { return ++found < limit; };
    const auto same_label = [&](size_t ours, size_t theirs) {
        return data_->labels[ours] == target.data_->labels[theirs];
    };
    const auto labels = boost::vertices_equivalent(same_label);
    if (induced) {
        boost::vf2_subgraph_iso(data_->graph, target.data_->graph, count, data_->order, labels);
    } else {
        boost::vf2_subgraph_mono(data_->graph, target.data_->graph, count, data_->order, labels);
    }
    return found;
}

}  // namespace gm::test
