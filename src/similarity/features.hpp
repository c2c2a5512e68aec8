// A graph's features: what whole graphs are compared by, without matching their nodes.
//
// They are a multiset of four kinds. In C-C-O they are the labels C, C and O; the edges C-C and C-O; and the
// colours of the three nodes after one round of refinement, and after two. Each is a 64-bit hash. Indexes
// hold them, so their values can never change.
#pragma once

#include <algorithm>
#include <cstdint>

#include "algorithms/colour_refinement.hpp"
#include "base/cancel.hpp"

namespace gm::similarity {

enum class Kind : uint8_t { Label, Edge, FirstColour, SecondColour };

// The kind is in the low bits, so that no two kinds ever meet.
using Feature = uint64_t;

inline Feature feature_of(Kind kind, uint64_t hash) {
    return hash << 2U | static_cast<uint64_t>(kind);
}

inline Kind kind_of(Feature feature) {
    return static_cast<Kind>(feature & 3U);
}

// From the label_colour() of its ends and its strand_colour(). An arc must be given as seen from its source.
inline Feature edge_feature(uint64_t source, uint64_t strand, uint64_t target, bool is_arc) {
    if (!is_arc && target < source) std::swap(source, target);
    return feature_of(Kind::Edge, hash_combine(source ^ strand, target));
}

inline uint64_t feature_count(uint32_t nodes, uint32_t edges) {
    return 3 * uint64_t{nodes} + edges;
}

// Calls visit(feature) for each of the graph's, repeats included. `refinement` is scratch space.
template <class Visit>
void for_each_feature(const Graph& graph, View view, ColourRefinement& refinement, Visit visit) {
    refinement.start(graph, view);
    const bool has_arcs = view == View::Full && graph.directed();
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        const uint64_t own = refinement.colours()[node];
        visit(feature_of(Kind::Label, own));
        for (const uint64_t strand : refinement.strand_colours(graph.loops(node)))
            visit(edge_feature(own, strand, own, false));
        for (const Node& other : graph.neighbours(node)) {
            if (!has_arcs && other > node) break;
            const std::span<const uint64_t> strands = refinement.strand_colours(graph.link(other));
            for (size_t i = 0; i < strands.size(); ++i) {
                if (has_arcs && graph.strands(graph.link(other))[i].direction() == Direction::In) continue;
                visit(edge_feature(own, strands[i], refinement.colours()[other], has_arcs));
            }
        }
    }
    for (const Kind kind : {Kind::FirstColour, Kind::SecondColour}) {
        refinement.refine();
        for (const uint64_t colour : refinement.colours()) {
            poll_cancel();
            visit(feature_of(kind, colour));
        }
    }
}

}  // namespace gm::similarity
