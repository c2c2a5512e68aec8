#include "algorithms/colour_refinement.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm {

void ColourRefinement::start(const Graph& graph, View view) {
    graph_ = &graph;
    plain_ = view == View::Plain || is_plain(graph);
    colours_.resize(graph.node_count());
    next_.resize(graph.node_count());
    for (Label label = 0; label < graph.label_count(); ++label) {
        poll_cancel();
        const NodeRange range = graph.nodes_with(label);
        if (range.size() == 0) continue;
        std::fill_n(&colours_[range.first], range.size(), label_colour(graph.optional_label(range.first)));
    }

    strands_.clear();
    bundle_starts_.assign(2, 0);
    for (Bundle bundle = 1; bundle < graph.bundle_count(); ++bundle) {
        poll_cancel();
        if (plain_) {
            strands_.push_back(strand_colour({}, Direction::None));
        } else {
            for (const Strand strand : graph.strands(bundle))
                strands_.push_back(
                    strand_colour(graph.optional_edge_label(strand.label()), strand.direction()));
        }
        bundle_starts_.push_back(strands_.size());
    }
}

// A sum of well mixed numbers stands for their multiset, with no need to sort them.
void ColourRefinement::refine() {
    const Graph& graph = *graph_;
    const uint64_t plain_strand = strand_colour({}, Direction::None);
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        uint64_t around = 0;
        const auto add_edges = [&](Bundle bundle, Node other) {
            for (const uint64_t strand : strand_colours(bundle)) around += mix(colours_[other] ^ strand);
        };
        add_edges(graph.loops(node), node);
        if (plain_) {
            for (const Node other : graph.neighbours(node)) around += mix(colours_[other] ^ plain_strand);
        } else {
            for (const Node& other : graph.neighbours(node)) add_edges(graph.link(other), other);
        }
        next_[node] = hash_combine(colours_[node], around);
    }
    colours_.swap(next_);
}

}  // namespace gm
