#include "similarity/feature_table.hpp"

namespace gm::similarity {

std::vector<uint32_t> edge_tallies(const Graph& graph) {
    std::vector<uint32_t> tallies(graph.edge_label_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        for (const Strand strand : graph.strands(graph.loops(node))) ++tallies[strand.label()];
        for (const Node& other : graph.neighbours(node)) {
            if (other > node) break;
            for (const Strand strand : graph.strands(graph.link(other))) ++tallies[strand.label()];
        }
    }
    return tallies;
}

void GraphFeatures::read(const Graph& graph, Views views) {
    facts_ = RowFacts::of(graph);
    keys_.clear();
    const bool in_plain_view = is_plain(graph) || views == Views::Both;
    if (in_plain_view) {
        for_each_feature(graph, View::Plain, refinement_,
                         [&](Feature feature) { keys_.add(key_of(feature, View::Plain)); });
    }
    if (is_plain(graph)) return;
    for_each_feature(graph, View::Full, refinement_, [&](Feature feature) {
        if (kind_of(feature) != Kind::Label || !in_plain_view) keys_.add(key_of(feature, View::Full));
    });
}

void GraphFeatures::add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) {
    uint64_t count = 0;
    for (const Key key : keys) count += keys_.count(key);
    sums[0] += std::min<uint64_t>(count, most);
}

}  // namespace gm::similarity
