// Colour refinement, also known as the Weisfeiler-Leman test or, among chemists, Morgan's algorithm.
//
// A node's first colour is its label. Each round gives it a new one, made of its last colour and the multiset
// of (edge label, direction, last colour at the other end) over its edges. So after r rounds two nodes have
// one colour if their surroundings look the same for r steps. In C-C-C-O the three carbons start alike, and
// one round tells them apart as an end, a middle, and the one beside the oxygen.
//
// Colours are hashes, so they compare across graphs. Indexes hold them, so their values can never change.
// Each round is a pass over the graph, and a chain needs as many as half its nodes. To refine to the end, use
// equitable_partition.hpp.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/hash.hpp"
#include "graph/graph.hpp"

namespace gm {

// The plain view has one edge, without label or direction, wherever the graph has any.
enum class View : uint8_t { Plain, Full };

// Whether the two views of the graph are the same.
inline bool is_plain(const Graph& graph) {
    return !graph.directed() && graph.edge_label_count() == 1;
}

// No label has a colour of its own, apart from the empty label's.
inline uint64_t label_colour(OptionalText label) {
    return label ? hash_combine(1, hash_text(*label)) : hash_combine(0, 0);
}

inline uint64_t strand_colour(OptionalText label, Direction direction) {
    return hash_combine(label_colour(label), static_cast<uint64_t>(direction));
}

// One object serves many graphs in turn without allocating.
class ColourRefinement {
public:
    // Colours each node by its label. The graph must outlive its use here.
    void start(const Graph& graph, View view);
    void refine();

    std::span<const uint64_t> colours() const { return colours_; }
    // The strand_colour() of each edge of a bundle, in the view.
    std::span<const uint64_t> strand_colours(Bundle bundle) const {
        return {strands_.data() + bundle_starts_[bundle], strands_.data() + bundle_starts_[bundle + 1]};
    }

private:
    const Graph* graph_ = nullptr;
    bool plain_ = true;
    std::vector<uint64_t> colours_, next_;
    std::vector<uint64_t> strands_;
    std::vector<uint32_t> bundle_starts_;
};

}  // namespace gm
